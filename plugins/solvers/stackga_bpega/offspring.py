"""One generation's children, with what made each, and the count of how they fared."""

from collections import Counter, defaultdict
from itertools import compress

import numpy as np

from stackga import Player
from stackga.arrays import Flags, Ints, Rows
from stackga_bpega.individual import Individual

# What an operator did to a child, and what became of that child in the end.
UNTOUCHED, UNCHANGED, BROKE, CHANGED = range(4)
DROPPED, REPEAT, NO_BETTER, IMPROVED = range(4)


class Offspring:
    """Until the children are rated, their levels are in ``rows``, where the parts change them."""

    def __init__(self, player: Player, parents: list[Individual], rows: Rows) -> None:
        self.player, self.children, self.rows = player, parents, rows
        self.kept: Flags = np.ones(len(rows), dtype=bool)
        """Which children will be rated: the feasible ones, unless a part drops more."""
        self.duplicates: Flags = ~self.kept
        """Feasible children that are dropped as copies."""
        self.sources = np.full(len(rows), "copy", dtype=object)
        self.effects: dict[str, Ints] = {}

    def change(self, rows: Rows, source: str, handled: Flags | None = None) -> None:
        """Gives the children new rows; ``handled`` says which the source had, if not all."""
        changed = (rows != self.rows).any(axis=1)
        if source == "crossover":  # Handing back the other parent is no change either.
            changed &= (rows != self.rows[np.arange(len(rows)) ^ 1]).any(axis=1)
        feasible = self.player.feasible(rows)
        effect = np.where(changed, CHANGED, UNCHANGED)
        effect[self.kept & ~feasible] = BROKE
        self.effects.setdefault(source, effect if handled is None else effect * handled)
        self.sources[changed] = source
        self.rows, self.kept = rows, feasible

    def change_some(self, which: Flags, rows: Rows, source: str) -> None:
        whole = self.rows.copy()
        whole[which] = rows
        self.change(whole, source, which)

    def add(self, rows: Rows, parent: Individual, source: str) -> None:
        """More children of one parent, all feasible."""
        parent = parent.clone()
        parent.parent_utility = parent.utility
        self.children = self.children + [parent.clone() for _ in rows]
        self.rows = np.vstack([self.rows, rows])
        self.kept = np.append(self.kept, np.ones(len(rows), dtype=bool))
        self.duplicates = np.append(self.duplicates, np.zeros(len(rows), dtype=bool))
        self.sources = np.append(self.sources, np.full(len(rows), source, dtype=object))

    def handled_by(self, kind: str) -> list[Individual]:
        """Copies of the children that an operator had; all, for one that only chooses or draws."""
        children = self.children
        if kind in ("crossover", "mutation", "repair"):
            children = list(compress(children, self.effects.get(kind, ())))
        return [child.clone() for child in children]


class Tally:
    """How one player's children have fared, by their source and by each step that had them."""

    def __init__(self) -> None:
        self.children: Counter[str] = Counter()
        self.successes: Counter[str] = Counter()
        self._tables: dict[str, Ints] = defaultdict(lambda: np.zeros(16, dtype=np.int64))

    def count(self, source: str, children: int, successes: int) -> None:
        self.children[source] += children
        self.successes[source] += int(successes)

    def record(self, offspring: Offspring, outcomes: Ints) -> None:
        sources = offspring.sources.tolist()
        self.children.update(sources)
        self.successes.update(compress(sources, (outcomes == IMPROVED).tolist()))
        whole = np.where(outcomes == DROPPED, BROKE, CHANGED)
        whole[offspring.sources == "copy"] = UNCHANGED
        for step, effects in {**offspring.effects, "all": whole}.items():
            self._tables[step] += np.bincount(4 * effects + outcomes[: len(effects)], minlength=16)

    def curves(self, role: str) -> dict[str, float]:
        counts = {"children": self.children, "successes": self.successes}
        return {
            f"{role}_{source}_{name}": count[source]
            for source in self.children
            for name, count in counts.items()
        }

    def summary(self) -> dict[str, dict[str, int]]:
        """For each step, the children that it had, and four fates that exclude one another."""
        tables = {step: counts.reshape(4, 4) for step, counts in self._tables.items()}
        return {
            step: {
                "children": table[UNCHANGED:].sum(),
                "unchanged": table[UNCHANGED].sum(),
                "infeasible": table[BROKE].sum(),
                "repeats": table[CHANGED, REPEAT],
                "improved": table[CHANGED, IMPROVED],
            }
            for step, table in tables.items()
        }
