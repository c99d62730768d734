"""python -m experiments.proofs [--games 10000] [--first-seed 0] [--family NAME]..."""

import argparse
import sys
from collections import Counter, defaultdict

from experiments.benchmarks.common import print_table, print_target
from experiments.proofs.games import FAMILIES
from experiments.proofs.trial import trial


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--games", type=int, default=10_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--family", choices=FAMILIES, action="append")
    given = parser.parse_args()
    families, counts = given.family or list(FAMILIES), defaultdict(Counter)
    played = 0
    for number in range(given.games):
        family, seed = families[number % len(families)], given.first_seed + number // len(families)
        try:
            solves = trial(family, seed)
        except KeyboardInterrupt:
            break
        except Exception as error:
            solves = [("any", "raised", [f"raised {error!r}"])]
        played += 1
        for solver, status, faults in solves:
            counts[family, solver]["wrong" if faults else status] += 1
            for fault in faults:
                print(f"{family} {seed}, {solver}: {fault}", flush=True)
    kinds = ["optimal", "bounded", "heuristic", "wrong"]
    rows = [[*key, *(counts[key][kind] for kind in kinds)] for key in sorted(counts)]
    print_table(f"{played:,} games", ["Game", "Solver", *kinds], rows)
    total = sum(counts.values(), Counter())
    measured = f"{total['wrong']} wrong of {total.total():,} solves"
    print_target("no false proof or bound", measured, not total["wrong"])
    return bool(total["wrong"])


if __name__ == "__main__":
    sys.exit(main())
