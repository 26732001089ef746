"""Why a surface has no factor of safety."""

LEAST_FACTOR = 0.01
GREATEST_FACTOR = 1000.0
LEAST_M_ALPHA = 0.2

(
    ADMISSIBLE,
    MISSES_GROUND,
    OVERHANGS,
    LEAVES_SECTION,
    EMERGES,
    CUTS_ROCK,
    NO_MASS,
    WITHIN_CRACK,
    NOT_DOWNHILL,
    TOO_SHARP,
    OUTSIDE_LIMITS,
    TOO_SHALLOW,
    OUTSIDE_FIELD,
    NOT_DRIVEN,
    NO_STRENGTH,
    SMALL_M_ALPHA,
    NO_LAMBDA,
    NO_CONVERGENCE,
    UNDER_OVERHANG,
) = range(19)
UNSOLVED = (SMALL_M_ALPHA, NO_LAMBDA, NO_CONVERGENCE)
"""The mass could slide, but the method has no factor for it."""

REASONS = {
    ADMISSIBLE: "it is admissible",
    MISSES_GROUND: "it does not cut the ground twice",
    OVERHANGS: "the circle's centre is below the ground where it enters, so it overhangs",
    LEAVES_SECTION: "it leaves the section",
    EMERGES: "it comes out of the ground between its ends",
    CUTS_ROCK: "it cuts through an impenetrable zone",
    NO_MASS: "it encloses no soil",
    WITHIN_CRACK: "it is nowhere deeper than the tension crack",
    NOT_DOWNHILL: "its exit does not lie far enough downslope of its entry",
    TOO_SHARP: "it bends too sharply to slide",
    OUTSIDE_LIMITS: "its entry, exit or lowest point is outside the limits",
    TOO_SHALLOW: "it is shallower than the least depth",
    OUTSIDE_FIELD: "it leaves the mesh of the pore pressures",
    NOT_DRIVEN: f"nothing drives the mass that way (the factor is above {GREATEST_FACTOR:g})",
    NO_STRENGTH: (
        f"the factor is below {LEAST_FACTOR:g}: the base has no strength,"
        " or water and earthquake lift the mass off it"
    ),
    SMALL_M_ALPHA: (
        f"mα is below {LEAST_M_ALPHA:g} on a slice: its base is so steep against the side forces"
        " that its normal force is unreliable"
    ),
    NO_LAMBDA: "no admissible λ balances both forces and moments",
    NO_CONVERGENCE: "the equations do not converge",
    UNDER_OVERHANG: "it leaves the section under an overhang, or through a cavity",
}
