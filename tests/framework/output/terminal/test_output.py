import io
import itertools
import sys

from stackga.output.terminal import progress
from stackga.output.terminal.sections import print_sections
from stackga.output.terminal.streams import tell
from stackga.presentation import Section

AWKWARD = "[bold]x[/] :smile: \x1b[2J\u202e"
SHOWN = r"[bold]x[/] :smile: \x1b[2J\u202e"


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_users_text_stays_text(capsys):
    print_sections([Section(AWKWARD, [AWKWARD], [AWKWARD], [[AWKWARD]])])
    tell(AWKWARD)
    out, err = capsys.readouterr()
    assert (out.count(SHOWN), err) == (4, f"{SHOWN}\n")
    assert "\x1b" not in out


def test_in_a_pipe_lines_are_whole_and_numbers_line_up(capsys):
    rows = [["a", "1.5"], ["long", "10.5"]]
    print_sections([Section("Title", ["word " * 50 + "end"], [], rows)])
    lines = capsys.readouterr().out.splitlines()
    assert lines == ["Title", "  a      1.5", "  long  10.5", f"  {'word ' * 50}end", ""]


def test_a_terminal_gets_a_bar(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with progress.ProgressBar() as bar:
        bar.on_child("inner", {}).on_progress(1200, 3000, "[cells]")
    assert "1,200 of 3,000 [cells]" in terminal.getvalue()
    assert "━" in terminal.getvalue()


def test_a_log_file_gets_a_line_now_and_then(monkeypatch, capsys):
    clock = itertools.count(1, 3)
    monkeypatch.setattr(progress, "monotonic", lambda: now)
    with progress.ProgressBar() as bar:
        for done in range(10):
            now = next(clock)
            bar.on_progress(done, 10, "cells")
    assert capsys.readouterr() == ("", "4 of 10 cells\n8 of 10 cells\n")
