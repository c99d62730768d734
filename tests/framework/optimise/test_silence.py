import ctypes
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from stackga.highs import silenced


@pytest.mark.skipif(os.name == "nt", reason="it finds C's library the POSIX way")
def test_only_what_c_prints_within_it_is_lost(capfd):
    c_library = ctypes.CDLL(None)
    c_library.printf(b"before ")
    with silenced():
        c_library.printf(b"within ")
    c_library.printf(b"after")
    c_library.fflush(None)
    assert capfd.readouterr().out == "before after"


def test_threads_may_leave_in_any_order(capfd):
    first, second = silenced(), silenced()
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        one.submit(first.__enter__).result()
        other.submit(second.__enter__).result()
        one.submit(first.__exit__, None, None, None).result()
        os.write(1, b"within ")
        other.submit(second.__exit__, None, None, None).result()
    os.write(1, b"after")
    assert capfd.readouterr().out == "after"
