import pytest

from stackga.core.mixture import SUPPORT_TITLE


@pytest.mark.parametrize(
    ("example", "title"), [("air_marshals", SUPPORT_TITLE), ("patrol", "Patrols")]
)
def test_a_report_lists_the_support_once(workdir, no_images, cli, example, title):
    lines = cli("run", example).out.splitlines()
    assert [line for line in lines if line in (SUPPORT_TITLE, "Patrols")] == [title]
