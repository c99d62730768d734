"""Where a single run keeps its journal of payoffs, and which journals it may resume from."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from stackga.core.basics.digest import digest
from stackga.core.basics.errors import InputError, warn
from stackga.running.game_identity import content_digest
from stackga.running.setup import Description, Setup
from stackga.solving.payoffs.journal import Journal

FOLDER = Path("results", "journals")

Resume = bool | str | os.PathLike[str]
"""True takes the journals of this very game. A path takes that one, on the user's word."""


@contextmanager
def journalled(setup: Setup, description: Description, resume: Resume) -> Iterator[None]:
    """Gives the run a journal, which is deleted only if the block ends well."""
    solver = {
        k: v for k, v in description.sections["solver"].items() if k not in ("workers", "audit")
    }
    game, run = _identity(setup, description), digest(solver, setup.seed)[:8]
    journal = setup.state.journal = Journal(
        FOLDER.absolute(), f"{game}-{run}", description.fingerprint
    )
    if resume is True:
        _resume(journal, game)
    elif resume:
        journal.load(Path(resume))
    try:
        yield
    except BaseException as error:
        journal.close()
        if journal.path.exists() or journal.earlier:
            error.add_note(
                f"The finished payoffs are kept in {FOLDER}. Carry on with --resume, or with "
                "resume=True."
            )
        # A game that lives on in this process may have changed, as by counting its calls.
        with suppress(OSError):
            if (now := _identity(setup, description)) != game:
                journal.path.rename(journal.path.with_name(f"{now}-{journal.path.name}"))
        raise
    journal.close()
    with suppress(OSError):
        for path in journal.path.parent.glob(f"*{game}-*{run}-*.journal"):
            path.unlink()
        journal.path.parent.rmdir()
        journal.path.parent.parent.rmdir()


def _identity(setup: Setup, description: Description) -> str:
    """A game that a spec builds has its numbers in that spec, or in the files that it names."""
    game = setup.game
    players = [(each.labels, each.levels) for each in (game.leader, game.follower)]
    content = content_digest(game, with_numbers=not game.name)
    named = description.sections["game"], description.digests, description.fingerprint
    return digest(players, game.noisy, game.zero_sum, content, *named)


def _resume(journal: Journal, game: str) -> None:
    for path in sorted(FOLDER.glob(f"*{game}-*.journal")):
        try:
            journal.load(path)
        except InputError as error:
            warn(f"{error} It is left out.")
    if journal.earlier:
        return
    message = f"Nothing to resume: {FOLDER} has no payoffs of this game, with this code and data."
    if others := sorted(FOLDER.glob("*.journal"), key=lambda path: path.stat().st_mtime):
        message += (
            " If you have changed nothing that alters a payoff, name the journal: the latest is "
            f"--resume-from {others[-1]}"
        )
    warn(message)
