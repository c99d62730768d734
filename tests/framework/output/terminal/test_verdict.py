import pytest

from stackga.output.terminal.verdict import verdict
from stackga.result import Play, Result


def said(status, bounds, **details):
    play = Play({}, 0, -2)
    return " ".join(verdict(Result(play, play, status, bounds, details=details)).lines)


@pytest.mark.parametrize(
    ("status", "bounds", "words"),
    [
        ("optimal", (-2, -2), "Proven optimal"),
        ("bounded", (-2, -2), "a cheaper strategy may match it"),
        ("bounded", (-2, -1.5), "at least -2, and none can secure more than -1.5 (a gap of 0.5)"),
        ("heuristic", (-2, None), "proven to secure a utility of at least -2"),
        ("heuristic", (None, None), "Nothing is proven"),
    ],
)
def test_only_a_proof_is_called_one(status, bounds, words):
    assert words in said(status, bounds)
    assert ("Proven optimal" in said(status, bounds)) == (status == "optimal")


def test_audits_and_sampling_are_told():
    text = said(
        "heuristic",
        (None, None),
        audit={"state": "none", "follower_gain": 0.25},
        estimated_payoffs={"count": 1200, "standard_error": 0.003},
    )
    for words in ("could not be audited", "weaker by 0.25", "1,200 payoffs were sampled", "0.003"):
        assert words in text
