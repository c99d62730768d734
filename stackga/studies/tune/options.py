"""A spec's ``tune`` section, checked before any trial starts."""

import json
from typing import Any, Literal

from pydantic import Field

from stackga.core.basics.errors import InputError
from stackga.core.basics.options import Count, Options, validate
from stackga.core.basics.plain import plain
from stackga.files.scope import file_scope
from stackga.running.discovery.registry import BUILT_IN, with_built_ins
from stackga.running.spec.model import Spec
from stackga.studies.compare.plan.suites import VERSIONS, suite
from stackga.studies.tune.space import DEFAULT_SPACE, probes


class TuneOptions(Options):
    space: dict[str, Any] = Field(with_built_ins(DEFAULT_SPACE))
    """Keys of the solver, and what each may be: a list of choices, a range ``{low, high}``, or a
    fixed value. The default holds the stock operators and both rates."""
    trials: Count = 40
    """The number of points of the space to try. Each is run on every game of ``suite``."""
    seeds: Count = 1
    """A trial's runs on each game. Every trial gets the same seeds, from the spec's ``seed``."""
    evaluations: Count | None = None
    """Each run's budget. The default is the suite's own."""
    objective: Literal["area", "regret"] = "area"
    """What picks the winner: the mean area over the convergence curve, or the mean final regret,
    which is noisier."""
    suite: Any = "standard"
    """The name, file or list of the games to tune on. It may share no game with a holdout."""
    test_suite: Any = "holdout"
    """The games on which the winner is compared with the untuned solver. It may share no game
    with ``suite``."""
    test_seeds: Count | None = None
    """The runs on each game of ``test_suite``. The default is that of a comparison."""


def read_options(spec: Spec) -> TuneOptions:
    if spec.game is not None or spec.axes or spec.compare is not None:
        raise InputError(
            "stackga tune takes its games from tune.suite, so leave out 'game', 'sweep' and "
            "'compare'."
        )
    options = validate(TuneOptions, spec.tune or {}, "tune")
    if len(list(probes(options.space))) < 2:
        raise InputError(
            "tune.space varies nothing. Give a key a list of choices, or a range such as "
            "{low: 0.01, high: 0.3}."
        )
    with file_scope(spec.folder):
        tuned_on = suite(options.suite)
        holdouts = {name: name for name in VERSIONS if "holdout" in name}
        unseen = {**holdouts, "the test suite": options.test_suite}
        for title, source in unseen.items():
            kept_apart = {_spelling(each.game) for each in suite(source)}
            for each in tuned_on:
                if _spelling(each.game) in kept_apart:
                    raise InputError(
                        f"tune.suite: the game '{each.name}' is also in {title}, whose verdict "
                        "holds only if nothing is tuned on it."
                    )
    return options


def _spelling(game: Any) -> str:
    return json.dumps(plain(game), sort_keys=True).replace(f'"{BUILT_IN}', '"')
