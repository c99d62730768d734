"""Chooses the games whose players a benchmark's operators are written for."""

from collections.abc import Sequence
from typing import Any

from stackga.core.basics.errors import InputError, listing, warn
from stackga.core.game import Game
from stackga.running.discovery import registry
from stackga.running.isolation import Snapshot
from stackga.running.warned import collecting_warnings
from stackga.studies.compare.plan.entrants import Entrant
from stackga.studies.compare.plan.sample_games import GAMES_BY_ENCODING
from stackga.studies.compare.plan.suitability import breakage, declared_encoding, encodings_for
from stackga.studies.compare.plan.suites import suite
from stackga.studies.compare.plan.variants import blaming

DEFAULT_SUITES = {"levels": "quick", "walk": "mixed", "permutation": "permutation"}


def suited_games(entrants: Sequence[Entrant], source: Any, family: Any) -> dict[str, Any]:
    """The keys ``suite``, with its version, and ``family`` if some games do not suit."""
    fits = [found for each in entrants if each.kind != "solver" and (found := _encodings(each))]
    shared = [each for each in (*fits, DEFAULT_SUITES)[0] if all(each in fit for fit in fits)]
    if not shared:
        kinds = listing(sorted({fit[0] for fit in fits}))
        raise InputError(f"No game suits all of these operators ({kinds}). Benchmark them apart.")
    is_chosen, source = source is not None, DEFAULT_SUITES[shared[0]] if source is None else source
    games = suite(source)
    keys = {"suite": games.full_name if games.version and isinstance(source, str) else source}
    if set(shared) >= DEFAULT_SUITES.keys():
        return keys
    asked = [family] if isinstance(family, str) else family
    games[:] = [each for each in games if not asked or each.family in asked]
    unsuited = {each.family for each in games if not _encodings_in(each) <= set(shared)}
    if not unsuited:
        return keys
    problem = f"The operator is for players of {' or '.join(shared)}, so it does not suit"
    if not (left := [*{each.family: 0 for each in games if each.family not in unsuited}]):
        advice = f"Try the suite '{DEFAULT_SUITES[shared[0]]}'."
        raise InputError(f"{problem} these games of {games.full_name}. {advice}")
    if is_chosen or asked:
        warn(f"{problem} {listing(sorted(unsuited))} in {games.full_name}. Those are left out.")
    return keys | {"family": left}


def _encodings(entrant: Entrant) -> list[str]:
    """Empty if the trial runs show nothing. They must leave no state for the benchmark's own."""
    kind, code, section = entrant.kind, entrant.code, entrant.section()
    loaded = registry.load(kind, code) if isinstance(code, str) else code
    snapshot = Snapshot((loaded, entrant.arguments), 0)
    try:
        found = [each for each in encodings_for(kind, section) if each in DEFAULT_SUITES]
        if not found or "levels" in found or declared_encoding(kind, section):
            return found
        # A bit flip fails on three levels, and runs on walks, but it is not written for them.
        return [] if breakage(kind, section, GAMES_BY_ENCODING[found[0]]()) else found
    finally:
        snapshot.restore()


def _encodings_in(entry: Any) -> set[str]:
    with blaming(entry.name), collecting_warnings([]):
        game = registry.build(Game, entry.game)  # type: ignore[type-abstract]
    return {game.leader.encoding, game.follower.encoding}
