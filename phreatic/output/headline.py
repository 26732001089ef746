"""A run's conclusion in two or three sentences, for the report and the terminal."""

from collections.abc import Iterable, Iterator

from phreatic.analysis.plan import count_results
from phreatic.output.phrases import (
    against,
    capital,
    counted,
    listing,
)
from phreatic.results.concerns import FACTOR, Concern, Review, severity
from phreatic.results.results import outcomes


def verdict_of(review: Review) -> str:
    """Of the best variant: "pass", "fail", "incomplete", or nothing if nothing is judged."""
    verdicts = {_verdict(review, variant) for variant in review.parts}
    return next((word for word in ("pass", "incomplete", "fail") if word in verdicts), "")


def headline(review: Review) -> str:
    """The conclusion in two or three sentences."""
    results, judged = review.results, [one for one in review.concerns if one.is_judged]
    if not judged:
        sentences = list(_unjudged(review))
    elif len(review.parts) > 1:
        sentences = [*_compared(review), *_unchecked(review)]
    else:
        sentences = list(_alone(review, judged, *review.parts))
    if failed := len(results.failures):
        sentences.append(f"{counted(failed, 'analysis has', 'analyses have')} no answer.")
    solved = sum(1 for _ in outcomes(results))
    if results.model and solved < (asked := count_results(results.model).total()):
        sentences.append(f"Only {solved} of the model's {asked} analyses were run.")
    return " ".join(sentences)


def named(variants: Iterable[str], most: int = 3) -> str:
    return listing((f"“{name}”" for name in variants), most)


def having(review: Review, variant: str, verdict: str) -> list[Concern]:
    """The concerns that have a verdict in a variant, the worst first."""
    rows = {one: row for one in review.concerns if (row := one.governing(variant))}
    return sorted((c for c in rows if rows[c].verdict == verdict), key=lambda c: severity(rows[c]))


def _checks(review: Review, variant: str) -> int:
    return sum(one.is_judged and one.verdict(variant) != "" for one in review.concerns)


def _verdict(review: Review, variant: str) -> str:
    verdicts = {one.verdict(variant) for one in review.concerns}
    if "fail" in verdicts:
        return "fail"
    return "incomplete" if verdicts & {"failed", "incomplete"} else "pass" * ("pass" in verdicts)


def score(review: Review, variant: str) -> tuple[float, ...]:
    """Lower is better: by the checks that do not pass, and then by how far they fall short."""
    rows = [row for one in review.concerns if (row := one.governing(variant))]
    unanswered = sum(row.verdict == "failed" for row in rows)
    failing = [row for row in rows if row.verdict in ("fail", "incomplete")]
    return unanswered, len(failing), sum(max(1 - row.margin, 0) for row in failing)


def _tally(review: Review, variant: str) -> str:
    """Such as "fails 2 of its 9 checks"."""
    count, failing = _checks(review, variant), len(having(review, variant, "fail"))
    every = {1: "its one check", 2: "both of its checks"}.get(count, f"all {count} of its checks")
    if failing:
        return f"fails {every}" if failing == count else f"fails {failing} of its {count} checks"
    if _verdict(review, variant) == "pass":
        return f"passes {every}"
    return "fails no check, but is not fully judged" if count else "is not judged"


def _unjudged(review: Review) -> Iterator[str]:
    solved = [row for row in review.rows if row.verdict != "failed"]
    if factors := [row for row in solved if row.kind == "stability" and row.quantity == FACTOR]:
        lowest = min(factors, key=severity)
        within = f", in {named([lowest.variant])}" if lowest.variant else ""
        yield f"The lowest factor of safety is {lowest.number}{within}."
    if solved:
        yield "No result has a criterion, so nothing is judged."


def _alone(review: Review, judged: list[Concern], variant: str) -> Iterator[str]:
    yield f"{named([variant]) if variant else 'The model'} {_tally(review, variant)}."
    concern = min(judged, key=lambda one: severity(one.worst))
    if (row := concern.worst).verdict in ("fail", "pass") and row.value is not None:
        word = "worst" if row.verdict == "fail" else "closest"
        lead = (
            f"The {word} is {concern.title}:" if len(judged) > 1 else f"{capital(concern.title)}:"
        )
        yield f"{lead} {against(row)}."
    elif doubtful := having(review, variant, "incomplete"):
        yield f"The doubt is about {listing((one.title for one in doubtful), 3)}."


def _compared(review: Review) -> Iterator[str]:
    base, *others = review.parts
    verdicts = {variant: _verdict(review, variant) for variant in review.parts}
    if all(verdict == "pass" for verdict in verdicts.values()):
        yield f"All {len(verdicts)} variants pass all their checks."
        return
    yield f"Variant {named([base])} {_tally(review, base)}."
    if passing := [variant for variant in others if verdicts[variant] == "pass"]:
        yield f"{named(passing)} {'pass all their' if passing[1:] else 'passes all its'} checks."
        return
    if verdicts[base] == "pass":
        yield f"{named(others)} {'do' if others[1:] else 'does'} not."
        return
    cures = {variant: _changed(review, base, variant, "fail", "pass") for variant in others}
    best = min(review.parts, key=lambda variant: score(review, variant))
    if cured := cures.get(best):
        alike = [variant for variant in others if cures[variant] == cured]
        verb = "cure" if alike[1:] else "cures"
        yield f"{named(alike)} {verb} {listing((one.title for one in cured), 3)}."
    scores = [score(review, variant) for variant in review.parts]
    is_clear = scores.count(min(scores)) == 1
    yield "No variant passes every check" + (
        f"; {named([best])} comes closest." if is_clear else "."
    )


def _unchecked(review: Review) -> Iterator[str]:
    """The best variant must not seem to cure what it only leaves out."""
    base, *others = review.parts
    best = min(score(review, variant) for variant in review.parts)
    for variant in (one for one in others if score(review, one) == best):
        if dropped := _changed(review, base, variant, "fail", ""):
            titles = listing((one.title for one in dropped), 3)
            yield f"{named([variant])} does not check {titles}, which {named([base])} fails."


def _changed(review: Review, base: str, variant: str, before: str, after: str) -> list[Concern]:
    return [one for one in having(review, base, before) if one.verdict(variant) == after]
