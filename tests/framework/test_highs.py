import ctypes
import os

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
