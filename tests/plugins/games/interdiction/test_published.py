import pytest

import stackga
from experiments.benchmarks.interdiction import instances


@pytest.mark.skipif(not instances(), reason="STACKGA_INTERDICTION_DATA names no instances")
def test_exact_proves_the_published_optima():
    for file in instances():
        result = stackga.make_solver("exact").solve(stackga.make_game("interdiction", file=file))
        published = int(file.with_suffix(".ans").read_text())
        assert (result.status, result.follower.utility) == ("optimal", published), file.name
