"""Follows a page of the docs as a reader would."""

import re
import shlex
import sys
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"
# A block that follows "`name`:" is a file to save.
_BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def blocks_of(page):
    """The file name, if any, the language and the text of each block."""
    return _BLOCK.findall((DOCS / f"{page}.md").read_text(encoding="utf-8"))


def follow_page(page, cli):
    """Saves its files, runs its Python and its commands, and returns what those printed."""
    blocks, printed = blocks_of(page), []
    for file, _, text in blocks:
        if file:
            Path(file).write_text(text, encoding="utf-8")
    try:
        for language, text in [block[1:] for block in blocks if not block[0]]:
            assert language in ("python", "sh", "text")
            if language == "python":
                exec(text, {})
            for line in text.splitlines() if language == "sh" else ():
                run_ids = re.findall(r"Logged as run (\w+)", "".join(printed)) or [""]
                words = shlex.split(line.removeprefix("stackga ").replace("RUN_ID", run_ids[-1]))
                answer = cli(*words)
                assert answer.code == 0, (line, answer.out, answer.err)
                printed.append(answer.out)
    finally:
        for file, _, _ in blocks:
            sys.modules.pop(file.removesuffix(".py"), None)
    return printed
