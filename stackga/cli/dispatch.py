"""Parses the command line, calls the command, and turns errors into exit codes."""

import argparse
import atexit
import errno
import gc
import io
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

import stackga
from stackga.cli.commands import COMMANDS
from stackga.core.basics.errors import InputError, WorkerError, interruption_in, suggestion
from stackga.output.terminal.streams import abandon, printable, tell
from stackga.running.failure import ReportedError
from stackga.running.warned import collecting_warnings
from stackga.workers.interrupts import RESULT_NOTE, interruptible

FAILED = 1
BAD_INPUT = 2
_WRITE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EFBIG)
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command and returns its exit code: 0 done, 2 bad input, 1 anything else."""
    if argv is None:
        _collect_garbage_seldom()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A console's code page may lack Greek letters.
    try:
        with interruptible(), collecting_warnings([], lambda text: tell(f"Warning: {text}")):
            code = _call(list(sys.argv[1:] if argv is None else argv), owns_process=argv is None)
            sys.stdout.flush()
            return code
    except InputError as error:
        tell(_described(error))
        return BAD_INPUT
    except (ReportedError, WorkerError) as error:
        tell(_described(error))
        return FAILED
    except BaseException as error:
        if interruption := interruption_in(error):
            notes = [note for note in getattr(interruption, "__notes__", ()) if note != RESULT_NOTE]
            tell(" ".join(["Interrupted.", *notes]))
        elif isinstance(error, OSError) and error.errno in _WRITE_FAULTS:
            tell(f"Error: cannot write {error.filename or 'the output'}: {error.strerror}.")
        elif not isinstance(error, BrokenPipeError):  # The reader has gone, as with "| head".
            with suppress(OSError):
                print(printable(traceback.format_exc()), end="", file=sys.stderr)
        return FAILED
    finally:
        for stream in (sys.stdout, sys.stderr):
            try:
                stream.flush()
            except OSError:
                abandon(stream)


def _described(error: Exception) -> str:
    return "\n".join([f"Error: {error}", *getattr(error, "__notes__", ())])


def _collect_garbage_seldom() -> None:
    """With MLflow imported, Python's usual pace of collection takes a fifth of a command's time."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _call(words: list[str], owns_process: bool) -> int:
    parser = _Parser(
        prog="stackga",
        description="Solve Stackelberg security games, and log the runs to MLflow.",
        epilog="Exit codes: 0 done, 2 bad input, 1 anything else.",
    )
    parser.add_argument("--version", action="version", version=f"stackga {stackga.__version__}")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND")
    parsers = {
        name: choices.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )
        for name, summary in COMMANDS.items()
    }
    if words and words[0] in parsers:
        command = import_module(f"stackga.cli.{words[0]}")
        parser = parsers[words.pop(0)]
        command.configure(parser)
        parser.set_defaults(execute=command.execute, owns_process=owns_process)
    elif words and not words[0].startswith("-"):
        raise InputError(f"Unknown command '{words[0]}'. {suggestion(words[0], COMMANDS)}")
    try:
        arguments = parser.parse_args(words)
    except SystemExit as done:  # argparse has printed the help or the version.
        return int(done.code or 0)
    if "execute" not in arguments:
        parser.print_help()
        return 0
    return int(arguments.execute(arguments) or 0)
