"""What the tests of road files share."""

import stackga

ONE_DELAY = {"interdictions": 1, "delay": 1}


def value(game):
    result = stackga.make_solver("exact").solve(game)
    assert result.status == "optimal"
    return result.leader.utility
