import pytest

import stackga


@pytest.fixture
def game_of(tmp_path):
    def make(given, **options):
        options = {"source": 1, "target": 3, "delay": 5, "interdictions": 0, **options}
        if not isinstance(given, str):
            return stackga.make_game("path_interdiction", graph=given, **options)
        (tmp_path / "roads.txt").write_text(given, encoding="utf-8")
        return stackga.make_game("path_interdiction", file=tmp_path / "roads.txt", **options)

    return make
