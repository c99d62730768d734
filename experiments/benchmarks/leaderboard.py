"""Mean relative regret on the suites, through stackga.compare, on all cores.

    python -m experiments.benchmarks.leaderboard [holdout|ablation] [SEEDS]

holdout ranks the solvers at the paper's budget. ablation switches bpega_plus's parts off, or on,
one at a time on standard. Runs are logged to a store that is then thrown away.
"""

import os
import sys
from contextlib import chdir
from tempfile import TemporaryDirectory
from typing import Any

import stackga
from experiments.benchmarks.common import print_table, print_target

PAPER_BUDGET = 18_000
TARGET = 0.01
FIRST_SEED = 1000
SOLVERS = ("bpega_plus", "bpega_archive", "nested_ga", "pdcoea", "bpega", "random_search")
PARTS = (
    *(("follower_search",), ("leader_search",), ("surrogate",), ("archive",), ("enumeration",)),
    ("no_duplicates", "repair", "restarts"),
    ("transfers", "fill", "neighbours", "synergies"),
)
"""The last are switched in groups, as each does little alone."""


def compared(suite: str, variants: Any, seeds: int, budget: int | None) -> stackga.Comparison:
    section = {"suite": suite, "variants": variants, "seeds": seeds, "evaluations": budget}
    os.environ.pop("MLFLOW_TRACKING_URI", None)
    with TemporaryDirectory() as folder, chdir(folder):
        spec = {"solver": "bpega_plus", "seed": FIRST_SEED, "compare": section}
        found = stackga.compare(spec, workers=int(os.environ.get("WORKERS", os.cpu_count() or 1)))
    if found.failures:
        raise SystemExit(f"A run failed: {found.failures[0]}")
    return found


def print_regrets(title: str, found: stackga.Comparison) -> None:
    families = list(dict.fromkeys(row["family"] for row in found.families))
    by_family = {(row["variant"], row["family"]): row["mean_regret"] for row in found.families}
    rows = (
        [
            f"`{row['variant']}`",
            f"{row['mean_regret']:.2%}",
            f"{row['hit_rate']:.0%}",
            *(f"{by_family[row['variant'], family]:.2%}" for family in families),
        ]
        for row in sorted(found.summary, key=lambda row: row["mean_regret"])
    )
    print_table(title, ["Solver", "Mean regret", "Optimal", *families], rows)


def holdout(seeds: int) -> None:
    variants = {name: name for name in SOLVERS} | {"bpega_plus, no surrogate": {"surrogate": False}}
    found = compared("holdout", variants, seeds, PAPER_BUDGET)
    print_regrets(f"holdout, {PAPER_BUDGET:,} evaluations, {seeds} seed(s)", found)
    rivals = {row["variant"]: row["mean_regret"] for row in found.summary}
    del rivals["bpega_plus, no surrogate"]
    ours, best = rivals.pop("bpega_plus"), min(rivals, key=rivals.__getitem__)
    print_target(f"bpega_plus has at most {TARGET:.0%} mean regret", f"{ours:.2%}", ours <= TARGET)
    print_target(
        "it is ahead of every rival", f"{best} has {rivals[best]:.2%}", ours < rivals[best]
    )


def ablation(seeds: int) -> None:
    defaults = stackga.make_solver("bpega_plus").options
    variants: dict[str, Any] = {"defaults": {}}
    for group in PARTS:
        flipped = not defaults.part(group[0])
        variants[f"{', '.join(group)} {'on' if flipped else 'off'}"] = dict.fromkeys(group, flipped)
    print_regrets(f"standard, {seeds} seed(s)", compared("standard", variants, seeds, None))


def main(part: str = "holdout", seeds: str = "1") -> None:
    if part not in (parts := {"holdout": holdout, "ablation": ablation}) or not seeds.isdigit():
        raise SystemExit(__doc__)
    parts[part](int(seeds))


if __name__ == "__main__":
    main(*sys.argv[1:])
