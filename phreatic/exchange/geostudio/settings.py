"""Every GeoStudio setting that the import knows, sorted by what it does to an answer.

A setting is carried over, or it is inert and cannot change an answer, or it is unknown and blocks
its analysis. Names are regular expressions. Those of real files are joined by a few likely ones,
but only where a wrong guess can do no harm.
"""

import re
from dataclasses import dataclass
from functools import cached_property

from phreatic.exchange.geostudio.nodes import Node

# Names, drawing and the state of the editor.
_INERT_EVERYWHERE = """ID Name Description Comments? Notes? .*Colou?r .*Labels? .*Font.* Pinned
    (Is)?(Visible|Hidden|Locked|Expanded|Selected) Show[A-Z].* Arrow[A-Z].*"""
# GeoStudio omits its defaults, so a written "false" may turn off something that phreatic does.
# These names say that they switch something on.
_SWITCH = re.compile(
    "(Use|Is|Has|Enable|Apply|Include|Consider|Allow|Compute|Calculate)[A-Z].*"
    "|.*(Required|Enabled|On|Source|Model|Option)"
)
_OFF = ("false", "none", "no", "off", "undefined")

_OTHER_PHYSICS = "(Thermal|Therm|Heat|Contam|Solute|Conc|Air|Gas|Particle).*"
_SOLVER = r"""Convergence\w* IterationControls UnderRelaxation\w* Lambda\w* .*Solver\w*
    .*Tolerance Max(imum)?\w*Iterations"""
# A material keeps the values of every strength model that it has had.
_STRENGTHS = """UnitWeight DryWeight SlopeUseUnitWeightAboveWT CohesionPrime PhiPrime Cohesion
    (Unsat)?PhiB SlopeSuctionModel ResidualWCPercent .*WCFnNum CTopOfLayer CRateOfIncrease CMaximum
    CDatum DatumElev StrengthFnNum Drawdown(Cohesion|Phi) Slope(Cohesion|Phi|Weight)Model
    (Cohesion|Phi|Weight)(Spatial)?FnNum (Shear|C|Phi)AnisoFnNum TauSigmaRatio Min(imum)?Strength
    SlopeUndrainedStrengthModel NCUndrainedStrengthRatio SHANSEPExponent OCRFnNum OCRatio
    ShearVerticalFnNum UniaxialCompressiveStrength IntactRockParam GeologicalStrengthIndex
    DisturbanceFactor HoekBrown(MB|S|A) IsHoekBrownDerivedCalc MaxConfiningStress"""
_STRESS_ANALYSES = r"""ResponseType Rf ConsolLambda OCKappa InitVoidRatio YieldSurfaceShape
    LimitOfAnisotropy RateOfAnisotropyEvolution .*Modulus.* .*Poissons?Ratio.* DilationAngle
    JointEffectiveCohesion K[0o]\w* .*Damping\w* GMax\w* GReduction\w* Cyclic\w*"""


@dataclass(frozen=True)
class Settings:
    """The children and attributes of one kind of element."""

    carried: str
    inert: str = ""
    are_options: bool = False
    """Each adds an effect, so any that is off is inert."""

    def unknown(self, node: Node) -> list[str]:
        """Those that might change an answer, each with its value if that is short."""
        keys = node.keys()
        found = []
        for key in keys:
            value = node.text(key)
            is_off = value.lower() in _OFF and (self.are_options or _SWITCH.fullmatch(key))
            if not (self._known.fullmatch(key) or is_off):
                found.append(f"{key} = {value}" if 0 < len(value) <= 40 else key)
        return found

    @cached_property
    def _known(self) -> re.Pattern[str]:
        return re.compile("|".join(f"{self.carried} {self.inert} {_INERT_EVERYWHERE}".split()))


PROJECT = Settings(
    """Analyses BCs Contexts Coordinates Functions Geometries Materials Reinforcements
    StabilityItems WaterItems DesignFactors Version""",
    rf"""AppVersion FileInfo View Contour .*SketchItems PageLayout DataSets Mesh\w* Nodes Elements
    (Stress|Dynamic|Sigma|Quake|Temp|Ctran)Items {_OTHER_PHYSICS}""",
)
ANALYSIS = Settings(
    """Kind Method ParentID GeometryId TimeIncrements ComputedPhysics PhysicsOptions SampleSettings
    Axisymmetric""",
    rf"""ToSolve ExcludeInit.* ExcludeCumulative.* {_SOLVER} InputFiles SeepResultSource
    (Initial|Dynamic)StressSource VolChangePWP\w*Source InitialThermCondSource
    (Particle|Conc|AirFlow)CondSource""",
)
PHYSICS = Settings("WaterTransfer SlopeStability", are_options=True)
PHYSICS_OPTIONS = Settings("", "GravityActivation", are_options=True)
GEOMETRY = Settings(
    "Points Lines Regions Settings Axisymmetric",
    """Mesh.* ResultGraphs (Uses)?Locations CutLines FluxSections Window SketchItems Precision
    SourceId Nodes Elements""",
)
GEOMETRY_SETTINGS = Settings("CentralAngle Axisymmetric")
REGION = Settings("PointIDs", "Mesh.*")
LINE = Settings("PointID[12]", "IsMeshed Mesh.*")
CONTEXT = Settings(
    "AnalysisID GeometryUsesMaterials GeometryUsesHydraulicBCs",
    f"IsDefined GeometryUses([XYZ]?Disp.*|Stress.*|Rotation.*|{_OTHER_PHYSICS})BCs",
)
USE = Settings("Entry UsesID")
"""Gives a material, a condition or a water to the thing that its ID names."""

MATERIAL = Settings("SlopeModel SeepModel StressStrain Hydraulic", f".*Model {_OTHER_PHYSICS}")
STRENGTH = Settings(_STRENGTHS, _STRESS_ANALYSES)
HYDRAULIC = Settings("KSat VolWC Beta KYXRatio KFnNum VolWCFnNum")
FUNCTION = Settings("Function Points", "Estimate")
CURVE = Settings(
    "OutputParam InputParam Beta Smooth Tension SlopeBefore SlopeAfter LogInput LogOutput",
    are_options=True,
)
CLOSED_FORM = Settings("OutputParam InputParam Beta SatWC ResWC A N M", "SuctionLimit")
SPATIAL_FUNCTION = Settings("OutputType Model Points SpecifiedMin SpecifiedMax")

WATER = Settings(
    "InitialInputInfo ResultInputInfo UnitWaterWeight InitialWaterTables", "WaterBulkMod"
)
SOURCE = Settings("Option Path DataGGID")
MOST_NEGATIVE_HEAD = r"Max\w*Neg\w*Head"
WATER_TABLE = Settings(f"Points {MOST_NEGATIVE_HEAD}")
CONDITION = Settings("Variability Value Review .*FnNum", are_options=True)
CLIMATE = Settings(
    r"""PrecipitationFnNum \w*Evap\w*FnNum EvapotransMethodHydraulic EvapDuringRainfall
    AirTemperatureFnNum RelHumidityFnNum MinPWP(Method)? VegetationFuncsRequired
    SnowInitialDepth""",
    # What these do is in the potential evaporation that SEEP/W stores.
    r"""WindSpeedFnNum \w*Radiation\w* Albedo\w* Latitude Veg\w* Snow\w* LAI\w* Root\w* PML\w*""",
    are_options=True,
)

STABILITY = Settings(
    """InitialInputInfo DataPoints SlipSurface Control Seismic TensionCrack PiezometricSurfaces
    MaterialUses(Piezs|RuParams|BBarParams) Surcharges LineLoadPoints ReinforcementLines
    SideFunction""",
    f"ResultInputInfo {_SOLVER}",
)
CONTROL = Settings("IsRapidDrawdown IsPiezPhreatic DesignFactorID", are_options=True)
SEISMIC = Settings("Horizontal Vertical")
SLIP_SURFACE = Settings(
    """Option DirectionOfSlip NumberOfSlicesPerSlip Limit Axis Grid Radius EntryExit Block
    FullySpecifiedSlips MinimumDepth MinimumVolume IsOptimizationOn""",
    r"NumberOfCriticalSlipsToKeep EntryExit3D Ellipsoid\w* Optimization\w* Cuckoo\w* Auto\w*",
)
ENTRY_EXIT = Settings("(Left|Right)(Side(Left|Right)Pt|Inc|Option) RadiusInc")
LIMIT = Settings("X(Left|Right) UseLimit", "Y(Left|Right)")
BLOCK = Settings("(Left|Right)Grid")
GRID = Settings("Point(UL|UR|LL|LR) Num[XY]Inc Angle[12] NumAngleDiv")
RADIUS = Settings(
    "NumInc Point(UL|UR|LL|LR) UsePoints (Use)?(Left|Right)Angle", "Point(Left|Right)Corner"
)
POLYLINE = Settings("DataPoints")
PIEZOMETRIC_LINE = Settings("DataPoints CapSuction MaxSuction")
COEFFICIENT = Settings("Function IsIncluded")
CRACK = Settings("TensionOption DataPoints PctFilledWithWater UnitWaterWeight Angle")
SURCHARGE = Settings("DataPoints Pressure Direction Action")
POINT_LOAD = Settings("LineLoad Action")
FORCE = Settings("Value Direction Action")
DIRECTION = Settings("Plunge Trend Tail")
FACTOR = Settings("Favorable Unfavorable")
BAR = Settings("Reinforcement Point[12]Id", "OnGroundSurface")
PRODUCT = Settings(
    """Type Spacing Bond(Length|Diameter) Tensile(Capacity)? PlateCapacity PulloutResistance
    (Pullout|ReinforcementForce|Shear)ReductionFactor ForceDistribution Shear(Force|Option)?
    FofSDependent CalculatedPulloutResistance Interface(Adhesion|ShearAngle) SurfaceAreaFactor
    ForceOrientation""",
    "ReinfForceVsDistanceFnNum",
)
