import pytest

from stackga import Mixture
from stackga.presentation import percent


@pytest.mark.parametrize(
    ("share", "decimals", "text"),
    [(0, 2, "0.00%"), (1e-4, 2, "0.01%"), (4e-5, 2, "0.004%"), (0.004, 0, "0.4%"), (1, 0, "100%")],
)
def test_only_zero_is_written_as_zero(share, decimals, text):
    assert percent(share, decimals) == text


def test_a_mixture_shows_its_smallest_odds():
    support = [
        {"strategy": {"pier": 1.0}, "probability": 1 - 1e-13},
        {"strategy": {"dock": 0.001}, "probability": 1e-13},
    ]
    assert Mixture.sections(support, [])[0].rows[1] == ["1e-11%", "dock (0.1%)"]
