"""Small changes to strategies. A player whose encoding is not "levels" makes only its own."""

import numpy as np

from stackga import BudgetPlayer, Player
from stackga.arrays import Flags, Floats, Ints, Row, Rows


def repaired(player: Player, rows: Rows, rng: np.random.Generator) -> Rows:
    """Each infeasible row as the player repairs it."""
    return player.repaired(rows, rng)


def filled(player: Player, rows: Rows, rng: np.random.Generator, rises: int = 8) -> Rows:
    """Raises random variables of each row, until the next rise would be free or too dear."""
    if player.encoding != "levels":
        return rows
    rows, going = rows.copy(), np.arange(len(rows))
    for _ in range(rises):
        raised = rows[going]
        raised[np.arange(len(going)), _pick(raised < player.levels - 1, rng)] += 1
        paid = player.feasible(raised) & (player.cost(raised) > player.cost(rows[going]))
        if not len(going := going[paid]):
            break
        rows[going] = raised[paid]
    return rows


def transferred(player: Player, rows: Rows, rng: np.random.Generator) -> Rows:
    """Each row with effort moved from one random variable to another: a level, or all that fits."""
    if player.encoding != "levels":
        return player.random_neighbours(rows, rng)
    rows, lines = rows.copy(), np.arange(len(rows))
    room = player.levels - 1 - rows
    giver, taker = _pick(rows > 0, rng), _pick(room > 0, rng)
    most = np.minimum(rows[lines, giver], room[lines, taker])
    amount = np.where(rng.random(len(rows)) < 0.5, most, np.minimum(most, 1))
    rows[lines, giver] -= amount
    rows[lines, taker] += amount
    return rows


def nudged(player: Player, rows: Rows, rng: np.random.Generator) -> Rows:
    """Each row after one of the player's smallest moves."""
    return player.random_neighbours(rows, rng)


def neighbours(player: Player, row: Row, count: int, rng: np.random.Generator) -> Rows:
    """Feasible rows, at most ``count``, that are a nudge or a transfer away from ``row``."""
    copies = np.tile(row, (count // 2, 1))
    near = np.vstack([nudged(player, copies, rng), transferred(player, copies, rng)])
    return rng.permutation(near[player.feasible(near)])


def shifted(row: Row, variables: Ints, by: int | Ints) -> Rows:
    """A copy of ``row`` for each of ``variables``, with that variable moved."""
    rows = np.tile(row, (len(variables), 1))
    rows[np.arange(len(variables)), variables] += by
    return rows


def step_costs(player: Player, row: Row) -> Floats:
    """What a level of each variable costs, near ``row``."""
    if type(player) is BudgetPlayer:
        return player.unit_cost * player.step_efforts
    by = np.where(row > 0, -1, np.minimum(player.levels - 1, 1))
    size = player.batch_size(None)
    parts = np.array_split(np.arange(len(row)), -(-len(row) // size))
    costs = np.concatenate([player.cost(shifted(row, part, by[part])) for part in parts])
    return np.maximum((costs - player.cost(row[None])[0]) * by, 0.0)


def at_most(count: int, options: Ints, rng: np.random.Generator) -> Ints:
    return options if len(options) <= count else rng.choice(options, count, replace=False)


def _pick(allowed: Flags, rng: np.random.Generator) -> Ints:
    """A random allowed column of each line; any column, where none is allowed."""
    return (rng.random(allowed.shape) + allowed).argmax(axis=1)
