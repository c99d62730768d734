"""How much loading margin does the defence chosen by the paper's index lose against AC's choice?

Each game is proven twice, by the paper's index and by ``index: loadability``. Both defences then
meet their worst attack on the AC power flow. Every load bus may be compensated, and a device is
about half as large as the largest attack of 30%.
"""

import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import stackga
from experiments.benchmarks.common import print_table
from stackga_grid import load_grid

DEVICES = {"ieee9": 0.2, "ieee39": 1.0, "case118": 0.1}
BUSES = ((1, 1), (2, 1), (2, 2))
"""How many are attacked, and how many compensated."""
CAPS = ("30%", "60%")


class Choice(NamedTuple):
    buses: str
    loadability: float
    """Under the worst attack; 1 if that leaves no solution."""


def choices(grid: str, caps: str, attacked: int, compensated: int) -> tuple[Choice, Choice, Choice]:
    """No defence, the index's, and AC's."""
    options = {
        "grid": grid,
        "control_buses": list(load_grid(grid).load_buses),
        "attack_caps": caps,
        "compensation_caps": DEVICES[grid],
        "gamma_a": 1 / attacked,
        "gamma_d": 1 / compensated,
        "levels_a": 2,
        "levels_d": 2,
    }
    real = stackga.make_game("cbsg", **options, index="loadability")

    def proven(game: stackga.Game) -> Mapping[str, float]:
        result = stackga.make_solver("exact", time_limit=None).solve(game)
        assert result.status == "optimal"
        return result.leader.strategy

    def met(defence: Mapping[str, float]) -> Choice:
        worst = real.best_response(real.leader.row(defence))
        assert worst.proven
        return Choice(", ".join(defence) or "none", 1 / worst.follower_utility)

    return met({}), met(proven(stackga.make_game("cbsg", **options))), met(proven(real))


def rows() -> Iterator[list[str]]:
    for grid, caps, (attacked, compensated) in itertools.product(DEVICES, CAPS, BUSES):
        none, index, best = choices(grid, caps, attacked, compensated)
        lost, gained = best.loadability - index.loadability, best.loadability - none.loadability
        yield [
            f"`{grid}`",
            f"{attacked} × {caps}",
            str(compensated),
            f"{none.loadability:.3f}",
            *(f"{each.loadability:.3f} ({each.buses})" for each in (index, best)),
            *(
                f"{lost / whole:.1%}" if whole > 1e-9 else "-"
                for whole in (best.loadability - 1, gained)
            ),
        ]


def main() -> None:
    chosen = ["No defence", "The index's (buses)", "AC's (buses)"]
    columns = ["Grid", "Attack", "Devices", *chosen, "Margin lost", "Benefit lost"]
    print_table("Loadability under the worst attack", columns, rows())


if __name__ == "__main__":
    main()
