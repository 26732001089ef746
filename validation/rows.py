"""A row sets one published value beside ours, and earns its verdict."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

Verdict = Literal["reproduced", "reconstructed", "erratum", "differs"]
VERDICTS: tuple[Verdict, ...] = ("reproduced", "reconstructed", "erratum", "differs")

ROUNDING = 0.002
"""The share that rounded inputs, and g taken as 9.8, may add to half of the last printed digit."""
REBUILT = 0.10
"""The share allowed where the geometry is inferred and no narrower range is known."""
ARITHMETIC = 0.001
"""The share allowed against a closed form that is worked out here."""
DRIFT = 0.05
"""The share by which a known difference may move from the value at which it was recorded."""


@dataclass(frozen=True)
class Target:
    """A value that does not come from phreatic, and how near to it one must come."""

    value: float
    tolerance: float

    def met_by(self, value: float) -> bool:
        return abs(value - self.value) <= self.tolerance


def printed(text: str, tolerance: float | None = None) -> Target:
    """A value as it is printed, so that its last digit gives its precision."""
    digit = 10.0 ** int(Decimal(text).as_tuple().exponent)
    return Target(float(text), tolerance or digit / 2 + ROUNDING * abs(float(text)))


def within(value: float, share: float) -> Target:
    return Target(float(value), share * abs(value))


def _is_as_recorded(computed: float, recorded: float) -> bool:
    if math.isnan(recorded):
        return math.isnan(computed)
    return within(recorded, DRIFT).met_by(computed)


@dataclass(frozen=True)
class Row:
    study: str
    group: str
    quantity: str
    published: Target
    computed: float
    claim: Verdict
    """The verdict that the row gets if its checks hold."""
    remark: str = ""
    expected: Target | None = None
    """From independent arithmetic or a reference solution."""
    mistaken: float | None = None
    """What the study's own mistake gives, which must be the published value."""
    cause: str = ""
    """The mistake in a few words, which all the errata that it makes share."""
    fitted: bool = False
    disputed: bool = False
    """It is listed as differing, and so is never counted as met."""
    recorded: float | None = None
    """Our value when the row was listed as a known difference. It is no evidence.

    NaN records that the analysis has no answer."""

    @property
    def difference(self) -> float:
        return self.computed - self.published.value

    @property
    def percent(self) -> float:
        return 100 * self.difference / abs(self.published.value)

    @property
    def tolerance(self) -> float:
        """About the expected value for an erratum, and otherwise about the published one."""
        wrong = self.claim == "erratum" and self.expected
        return (wrong or self.published).tolerance

    @property
    def faults(self) -> list[str]:
        """The checks that do not hold. Any of them fails the run."""
        faults = []
        if self.expected and not self.expected.met_by(self.computed):
            faults.append("misses its expected value")
        if self.mistaken is not None and not self.published.met_by(self.mistaken):
            faults.append("the mistake does not give the published value")
        if self.claim == "erratum":
            if self.expected is None or self.expected.met_by(self.published.value):
                faults.append("no expected value shows the published one to be wrong")
            if self.mistaken is None:
                faults.append("no mistake is shown")
        elif not self.published.met_by(self.computed):
            if self.recorded is None:
                faults.append("misses the published value")
            elif not _is_as_recorded(self.computed, self.recorded):
                faults.append(f"has moved from its recorded {self.recorded:g}")
        return faults

    @property
    def verdict(self) -> Verdict:
        agrees = self.claim == "erratum" or self.published.met_by(self.computed)
        return self.claim if agrees and not (self.faults or self.disputed) else "differs"

    @property
    def note(self) -> str:
        parts = [f"FAILS: {'; '.join(self.faults)}."] if self.faults else []
        if self.fitted:
            parts.append("Fitted, so no evidence.")
        parts.append(self.remark)
        if self.expected:
            parts.append(f"Expected {self.expected.value:.5g} ± {self.expected.tolerance:.2g}.")
        if self.mistaken is not None:
            parts.append(f"The mistake gives {self.mistaken:.5g}.")
        if self.verdict == "differs" and not self.faults:
            parts.append(self._how_it_differs())
        return " ".join(filter(None, parts))

    def _how_it_differs(self) -> str:
        if math.isnan(self.computed):
            return "We have no value."
        if self.published.met_by(self.computed):
            return "Within its tolerance, but listed as differing."
        return "Outside its tolerance, and not fully explained."

    def to_dict(self) -> dict[str, Any]:
        finite = math.isfinite(self.computed)
        return {
            "study": self.study,
            "quantity": self.quantity,
            "published": self.published.value,
            "computed": self.computed if finite else None,
            "difference": self.difference if finite else None,
            "tolerance": self.tolerance,
            "verdict": self.verdict,
            "note": self.note,
        }


class Ledger:
    """The rows of one study. A new row joins the current `group`."""

    def __init__(self, study: str, known: dict[str, float] | None = None) -> None:
        self.study = study
        self.group = ""
        self.rows: list[Row] = []
        self._known = known or {}

    def reproduced(
        self, quantity: str, published: str | Target, computed: float, remark: str = "", **keys: Any
    ) -> None:
        self._add("reproduced", quantity, published, computed, remark, **keys)

    def reconstructed(
        self, quantity: str, published: float, computed: float, remark: str = "", **keys: Any
    ) -> None:
        target = within(published, keys.pop("share", REBUILT))
        self._add("reconstructed", quantity, target, computed, remark, **keys)

    def erratum(
        self,
        quantity: str,
        published: str | Target,
        computed: float,
        remark: str,
        *,
        expected: float | Target,
        mistaken: float | None,
        cause: str = "",
    ) -> None:
        """`mistaken` must give the published value again. The `cause` is by default the remark."""
        right = expected if isinstance(expected, Target) else within(expected, ARITHMETIC)
        keys = {"expected": right, "mistaken": mistaken, "cause": cause or remark}
        self._add("erratum", quantity, published, computed, remark, **keys)

    def _add(
        self,
        claim: Verdict,
        quantity: str,
        published: str | Target,
        computed: float,
        remark: str,
        **keys: Any,
    ) -> None:
        target = printed(published) if isinstance(published, str) else published
        place = self.study, self.group, quantity
        recorded = self._known.get(quantity)
        self.rows.append(
            Row(*place, target, float(computed), claim, remark, recorded=recorded, **keys)
        )
