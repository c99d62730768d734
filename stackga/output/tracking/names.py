"""Names that tell runs apart. The UI shows only a name's start, so what differs most is first."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

from stackga.core.basics.plain import as_text, flatten, plain
from stackga.core.plugin import Plugin
from stackga.running.spec.cells import DEFAULT_SOLVER
from stackga.running.spec.model import Spec

_DATA_KEYS = ("grid", "file")
_LONGEST_VALUE = 24


def solve_name(spec: Spec) -> str:
    """As in "bpega on cbsg ieee9: mutation=creep, seed=3", with the options that were given."""
    (solver, solver_options), (game, game_options) = _parts(spec.solver), _parts(spec.game)
    options = [*solver_options, *([f"seed={spec.seed}"] if spec.seed else []), *game_options]
    return f"{solver or DEFAULT_SOLVER} on {game}: {', '.join(options)}".removesuffix(": ")


def study_name(spec: Spec) -> str:
    """As in "gamma_a 0.3..0.9: cbbi on cbsg ieee9", or "paper vs creep: bpega on cbsg ieee9"."""
    variants = spec.compare.get("variants") if isinstance(spec.compare, Mapping) else None
    if isinstance(variants, Mapping | list):
        varied = " vs ".join(map(_short, variants))
    else:
        varied = " × ".join(f"{short_key(key)} {_span(each)}" for key, each in spec.axes.items())
    fixed = "" if variants or "solver" in spec.axes else DEFAULT_SOLVER
    (solver, solver_options), (game, game_options) = _parts(spec.solver), _parts(spec.game)
    subject = " on ".join(filter(None, [solver or fixed, game]))
    swept = tuple(f"{short_key(key)}=" for key in spec.axes)
    options = [each for each in (*solver_options, *game_options) if not each.startswith(swept)]
    return f"{varied}: {', '.join([subject, *options])}".removesuffix(": ")


def short_key(key: str) -> str:
    section, _, rest = key.partition(".")
    return rest if rest and rest != "name" and section in ("game", "solver") else key


def _parts(section: Any) -> tuple[str, list[str]]:
    """What a section of a spec names, and its other keys as ``key=value``."""
    if isinstance(section, Plugin):
        spec = section.spec()
        given = [*getattr(section.options, "model_fields_set", ()), "name"]
        section = {key: value for key, value in spec.items() if key in given}
    if not isinstance(section, Mapping):
        return _short(section or ""), []
    options = flatten(plain(section))
    names = [options.pop(key) for key in ("name", *_DATA_KEYS) if key in options]
    return " ".join(map(_short, names)), [
        f"{key.removesuffix('.name')}={_short(value)}"
        for key, value in options.items()
        if not isinstance(value, list) or len(as_text(value)) <= _LONGEST_VALUE
    ]


def _span(values: Sequence[Any]) -> str:
    first, last = (_parts(value)[0] or _short(value) for value in (values[0], values[-1]))
    return first if len(values) == 1 else f"{first}{'/' if len(values) == 2 else '..'}{last}"


def _short(value: Any) -> str:
    """Code by its own name, and a file without its folder."""
    text = PurePath(value).name.rpartition(":")[2] if isinstance(value, str) else value
    return as_text(text or value, 2 * _LONGEST_VALUE)
