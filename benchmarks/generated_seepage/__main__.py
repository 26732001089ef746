"""python -m benchmarks.generated_seepage [--first 0] [--count 200] [--slow-every 4]

Prints each disagreement and then a table. Exits with 1 if any has no explanation.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import count, islice

from benchmarks.generated_seepage.checks import Comparison, Trial
from benchmarks.generated_seepage.sections import KINDS, SLOW_KINDS
from phreatic import PhreaticError


def compare(seed: int) -> list[Comparison]:
    """Print a section's disagreements. A run that fails is one."""
    found: list[Comparison] = []
    try:
        trial = Trial(seed)
        for one in trial.comparisons():
            found.append(one)
            if not one.agrees:
                values = f"{one.quantity} is {one.found:.4g}, and {one.other:.4g} by {one.route}"
                print(f"{seed} {trial.kind}: {values}{', with a warning' * one.explained}")
    except PhreaticError as error:
        print(f"{seed} failed after {found[-1].route if found else 'nothing'}: {error}")
        return [*found, Comparison("every run ends", "failures", 1, 0, agrees=False)]
    return [*found, Comparison("every run ends", "failures", 0, 0, agrees=True)]


def seeds(first: int, slow_every: int) -> Iterator[int]:
    """The kinds take turns, but the slow ones join only one round in so many."""
    for seed in count(first):
        turn, kind = divmod(seed, len(KINDS))
        if KINDS[kind] not in SLOW_KINDS or turn % slow_every == 0:
            yield seed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("first", 0), ("count", 200), ("slow-every", 4)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    tally = Counter[tuple[str, str]]()
    for seed in islice(seeds(options.first, options.slow_every), options.count):
        for one in compare(seed):
            tally[one.route, "agree" if one.agrees else "warn" if one.explained else "differ"] += 1
    print("\n| route | agree | differ, with a warning | differ, with none |")
    print("| --- | --- | --- | --- |")
    for route in dict.fromkeys(route for route, _ in tally):
        counts = (str(tally[route, outcome]) for outcome in ("agree", "warn", "differ"))
        print(f"| {route} | {' | '.join(counts)} |")
    return int(any(outcome == "differ" for _, outcome in tally))


if __name__ == "__main__":
    sys.exit(main())
