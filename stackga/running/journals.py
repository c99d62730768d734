"""Where a single run keeps its journal of payoffs, and which journals it may resume from."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from stackga.core.basics.digest import digest
from stackga.core.basics.errors import InputError, listing, warn
from stackga.provenance.digests import variable_digests
from stackga.provenance.imprint import Imprint
from stackga.provenance.reach import Reach
from stackga.running.released_journals import released_digest
from stackga.running.setup import Description, Setup
from stackga.solving.payoffs.journal import Journal, read_journal
from stackga.solving.payoffs.witness import OtherGame

FOLDER = Path("results", "journals")

Resume = bool | str | os.PathLike[str]
"""True takes the journals of this very game. A path takes that one, on the user's word."""


@contextmanager
def journalled(setup: Setup, resume: Resume) -> Iterator[tuple[Description, Journal]]:
    """Describes the run and gives it a journal, which is deleted only if the block ends well."""
    imprint = Imprint(Reach(setup.game))  # Before any payoff, which may count or time itself.
    description, folder = setup.describe(), FOLDER.absolute()
    game, fingerprint = _name(setup, description, imprint.variables), description.fingerprint
    solver = {
        k: v for k, v in description.sections["solver"].items() if k not in ("workers", "audit")
    }
    run = digest(solver, setup.seed)[:8]
    path = folder / f"{game}-{run}-{uuid.uuid4().hex[:8]}.journal"
    journal = Journal(path, lambda: {"fingerprint": fingerprint, **imprint.stored()})
    found = []
    if resume is True:
        found = _resume(journal, setup, description, imprint)
    elif resume:
        _load(journal, Path(resume), fingerprint)
        journal.is_vouched_for = False
    try:
        yield description, journal
    except BaseException as error:
        journal.close()
        with suppress(OSError):
            # A game that lives on in this process may have changed, as by counting its calls.
            now = _name(setup, description, variable_digests(Reach(setup.game)))
            if not journal.earlier:  # A payoff has contradicted them.
                for stale in found:
                    stale.rename(stale.with_suffix(".contradicted"))
            if isinstance(error, OtherGame):
                path.unlink()
            elif now != game:
                path = path.rename(folder / f"{now}-{path.name}")
        if path.exists() or journal.earlier:
            error.add_note(
                f"The finished payoffs are kept in {FOLDER}. Carry on with --resume, or with "
                "resume=True."
            )
        raise
    journal.close()
    with suppress(OSError):
        # Those that served another solver stay, unless they were contradicted.
        spent = [each for each in found if run in each.name or not journal.earlier]
        for each in {*folder.glob(f"*{game}-*{run}-*.journal"), *spent}:
            each.unlink()
        folder.rmdir()
        folder.parent.rmdir()


def _name(setup: Setup, description: Description, content: object) -> str:
    game = setup.game
    players = [(each.labels, each.levels) for each in (game.leader, game.follower)]
    named = description.sections["game"], description.digests, description.fingerprint
    return digest(players, game.noisy, game.zero_sum, content, *named)


def _load(
    journal: Journal, path: Path, fingerprint: str | None, now: Imprint | None = None
) -> None:
    header, records = read_journal(path)
    if header["fingerprint"] != fingerprint:
        raise InputError(f"The journal {path} is of another game: their payoffs differ.")
    changed = now.changed_files(header) if now else []
    if changed:
        raise InputError(f"{listing(changed)} has changed since {path} was written.")
    journal.earlier.update(records)
    journal.is_vouched_for &= "variables" in header and fingerprint is not None
    if now and "variables" not in header:
        warn(
            f"The journal {path} is from stackga 0.2.0, which did not record all that a payoff can "
            "reach. If you have edited any of that since, run this again without resuming."
        )


def _resume(journal: Journal, setup: Setup, description: Description, now: Imprint) -> list[Path]:
    """Loads this game's journals and gives their paths, or warns of why there is none."""
    journals, loaded = sorted(FOLDER.absolute().glob("*.journal")), []
    contents = (now.variables, released_digest(setup.game)) if journals else ()
    names = [_name(setup, description, content) for content in contents]
    for path in (each for each in journals if any(name in each.name for name in names)):
        try:
            _load(journal, Path(FOLDER, path.name), description.fingerprint, now)
            loaded.append(path)
        except InputError as error:
            warn(f"{error} It is left out.")
    if journal.earlier:
        return loaded
    message = f"Nothing to resume: {FOLDER} has no payoffs of this game, with this code and data."
    if journals:
        latest = FOLDER / max(journals, key=lambda path: path.stat().st_mtime).name
        changed = []
        with suppress(InputError, KeyError):  # It is damaged, or from 0.2.0.
            changed = now.changed_variables(read_journal(latest, with_records=False)[0])
        if changed:
            message += f" Since the latest journal, these differ: {listing(changed)}."
        message += (
            " If you have changed nothing that alters a payoff, name the journal: the latest is "
            f"--resume-from {latest}"
        )
    warn(message)
    return []
