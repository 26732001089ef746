"""python -m benchmarks.generated_slopes [--first 0] [--count 1000] [--step 1] [--workers 1]

Prints each disagreement and then a table. Exits with 1 if any has no explanation.
"""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from benchmarks.generated_slopes.checks import Comparison, Trial


def compare(seed: int) -> tuple[str, list[Comparison]]:
    trial = Trial(seed)
    return f"{seed} {trial.kind}", list(trial.comparisons())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("first", 0), ("count", 1000), ("step", 1), ("workers", 1)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.count * options.step, options.step)
    made, explained, unexplained = Counter[str](), Counter[str](), Counter[str]()
    with ProcessPoolExecutor(options.workers) as pool:
        for label, comparisons in pool.map(compare, seeds):
            for one in comparisons:
                made[one.route] += 1
                if not one.agrees:
                    (explained if one.explained else unexplained)[one.route] += 1
                    print(
                        f"{label}: {one.search} has {one.found:.4f}, {one.route} {one.other:.4f}"
                        f" ({one.other / one.found - 1:+.1%}){', with a warning' * one.explained}",
                        flush=True,
                    )
    print("\n| route | comparisons | differ, with a warning | differ, with none |")
    print("| --- | --- | --- | --- |")
    for route, count in made.items():
        print(f"| {route} | {count} | {explained[route]} | {unexplained[route]} |")
    return int(bool(unexplained))


if __name__ == "__main__":
    sys.exit(main())
