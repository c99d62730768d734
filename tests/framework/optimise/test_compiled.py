import errno
import os
import shutil
import subprocess
import sys
import time
from dataclasses import replace

import pytest
from numba.core.caching import IndexDataCacheFile
from numba.extending import overload

from stackga.abilities import Stop
from stackga.optimise.compiled import compiled
from support.source import PACKAGES

WITHOUT_PRIVILEGE = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]


def test_compiling_is_not_charged_to_a_time_limit(monkeypatch):
    now = [time.monotonic()]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])

    def slow_to_compile(): ...

    @overload(slow_to_compile)
    def _():
        now[0] += 100
        return lambda: 1

    stop = Stop.after(10)
    # A function without a file cannot be cached, as in a read-only install.
    assert compiled()(eval("lambda: slow_to_compile()", locals()))() == 1
    now[0] += 4
    assert now[0] > stop.deadline
    assert round(stop.seconds_left()) == round(replace(stop, gap=0.1).seconds_left()) == 6
    assert round(Stop(now[0] + 1).seconds_left()) == 1


def test_a_full_disk_costs_only_the_cache(monkeypatch):
    tried = []

    def full(*_):
        tried.append(True)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "save", full)
    assert compiled()(lambda: 7)() == 7
    assert tried


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="it takes away the right to write the POSIX way")
def test_a_read_only_install_without_a_home_solves_and_plots(tmp_path):
    is_root = os.geteuid() == 0
    if is_root and not shutil.which("setpriv"):
        pytest.skip("root can write anywhere")
    locked, work = tmp_path / "locked", tmp_path / "work"
    sources = shutil.ignore_patterns("__pycache__")
    for package in PACKAGES:
        shutil.copytree(package, locked / package.name, ignore=sources)
    (locked / "home").mkdir()
    work.mkdir()
    before = sorted(locked.rglob("*"))
    (work / "spec.yaml").write_text("game: {name: cbsg}\nsolver: {name: exact, time_limit: 10}\n")
    script = (
        "import sys, stackga_cbsg, stackga.cli;"
        f"assert stackga_cbsg.__file__.startswith({str(locked)!r});"
        "sys.exit(stackga.cli.main(['run', 'spec.yaml']))"
    )
    subprocess.run(["chmod", "-R", "a-w", locked], check=True)
    try:
        done = subprocess.run(
            [*(WITHOUT_PRIVILEGE if is_root else []), sys.executable, "-c", script],
            cwd=work,
            env={"PATH": os.environ["PATH"], "HOME": locked / "home", "PYTHONPATH": locked},
            capture_output=True,
            text=True,
            check=False,
        )
    finally:
        subprocess.run(["chmod", "-R", "u+w", locked], check=True)
    assert done.returncode == 0, done.stderr
    assert "Proven optimal" in done.stdout
    assert "Traceback" not in done.stderr
    assert sorted(locked.rglob("*")) == before
    assert list(work.rglob("*.png"))
