"""Runs a user's own script, in a process of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path
from textwrap import dedent


def write(files, folder=Path()):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(dedent(text))


def run_script(name, *words, fails=False, **variables):
    """The JSON that it prints last, and its standard error."""
    # Without compiled files, so that an edit within one second is seen.
    settings = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1", **variables}
    command = [sys.executable, name, *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, env=settings, timeout=300)
    assert bool(done.returncode) == fails, done.stderr
    return (None if fails else json.loads(done.stdout.splitlines()[-1])), done.stderr
