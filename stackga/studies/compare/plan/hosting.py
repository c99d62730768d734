"""Checks the solver in which a benchmark's operators are to run, and finds a placebo for it."""

from collections.abc import Sequence

from stackga.core.basics.errors import InputError, listing
from stackga.running.discovery.hosts import host as stock_host
from stackga.running.discovery.kinds import OPERATOR_KINDS
from stackga.studies.compare.plan.controls import placebo_for
from stackga.studies.compare.plan.entrants import Entrant
from stackga.studies.compare.plan.variants import blaming, built


def placebo_in(host: Entrant, entrants: Sequence[Entrant], kinds: Sequence[str]) -> dict[str, str]:
    """The placebo for these kinds, as far as the solver has keys for it."""
    name, keys = host.name(short=True), built(host.section()).spec()
    taken = [kind for kind in OPERATOR_KINDS if kind in keys]
    with blaming("solver"):
        if not taken:
            raise InputError(
                f"'{name}' takes no operators. Choose one that does, such as "
                f"{stock_host('research')}, or make it the baseline."
            )
        for each in entrants:
            if each.kind not in (*taken, "solver"):
                raise InputError(f"'{name}' takes no {each.kind}, only {listing(taken)}.")
        placebo = {kind: code for kind, code in placebo_for(kinds).items() if kind in taken}
        if not placebo:
            raise InputError(
                f"'{name}' takes no selection, crossover or mutation, which the placebo needs."
            )
    return placebo
