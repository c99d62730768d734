import json
from pathlib import Path

import pytest

from upgrade.interface import interface


@pytest.mark.parametrize("release", ["c6a50e5", "010ace3"])
def test_no_released_name_argument_flag_or_key_is_gone(release):
    released = json.loads((Path(__file__).parent / release / "interface.json").read_text())
    assert len(released) > 1000
    assert sorted(set(released) - set(interface())) == []
