"""Gets a spec from a file, an example's name or a dict, and applies ``--set``."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError, suggestion
from stackga.files.formats import naming_format
from stackga.files.scope import file_scope, locate
from stackga.files.text import read_text
from stackga.running.discovery.registry import BUILT_IN, with_built_ins
from stackga.running.spec.axes import dotted_axes
from stackga.running.spec.examples import example, examples, is_built_in_example
from stackga.running.spec.keys import is_within, with_value
from stackga.running.spec.model import Spec, read_spec
from stackga.running.spec.names import with_names_kept
from stackga.running.spec.scalars import value_of
from stackga.running.spec.yaml_text import parse_yaml

MOST_MEGABYTES = 2

SpecSource = str | os.PathLike[str] | Mapping[str, Any]


def load_spec(source: SpecSource, overrides: Sequence[str] = ()) -> Spec:
    """Each of ``overrides`` reads ``KEY=VALUE``."""
    if isinstance(source, Mapping):
        path, data = None, source
    elif isinstance(source, str | os.PathLike):
        path = _find(os.fspath(source))
        with naming_format(path, ".json"):
            data = parse_spec(read_text(path, MOST_MEGABYTES), path.name, keep_spelling=True)
        if is_built_in_example(path):
            data = with_built_ins(data)
    else:
        raise InputError(f"A spec is a path or a dict, not a {type(source).__name__}.")
    home = path.parent if path else Path.cwd()
    for override in overrides:
        data = _overridden(data, override, home)
    if path or overrides:
        data = with_names_kept(data, home)
    return read_spec(data, path)


def parse_spec(text: str, name: str, *, keep_spelling: bool = False) -> dict[str, Any]:
    data = parse_yaml(text, name, keep_spelling=keep_spelling)
    if value_of(data) is None:
        raise InputError(f"{name} is empty. A spec needs at least a game.")
    if not isinstance(data, dict):
        raise InputError(f"{name} is not a spec, which holds keys such as 'game:' and 'solver:'.")
    return data


def _find(name: str) -> Path:
    try:
        with file_scope(Path.cwd()):
            return locate(name)
    except InputError as error:
        if not re.fullmatch(r"[\w-]+", name.removeprefix(BUILT_IN)):
            raise
        path = example(name)
        if path is None:
            advice = suggestion(name, examples())
            raise InputError(f"{error} Nor is it an example. {advice}") from None
        return path


def _overridden(data: Mapping[str, Any], override: str, home: Path) -> dict[str, Any]:
    key, equals, text = (part.strip() for part in override.partition("="))
    if not equals:
        raise InputError(f"--set needs KEY=VALUE, not '{override}'.")
    value = _anchored(parse_yaml(text, f"--set {key}", keep_spelling=True), home)
    sweep = value_of(data.get("sweep")) or {}
    if key == "sweep" or not isinstance(sweep, Mapping):
        return with_value(data, key, value)
    axes = dict(dotted_axes(sweep))
    if not is_within(key, "sweep"):
        # A swept key that is set takes that one value, or the setting would do nothing.
        return {**with_value(data, key, value), "sweep": _without(axes, key)}
    axis = key.removeprefix("sweep.")
    span, _, end = axis.rpartition(".")
    if isinstance(axes.get(span), Mapping):
        return {**data, "sweep": {**axes, span: {**axes[span], end: value}}}
    if value_of(value) is None:
        return {**data, "sweep": _without(axes, axis)}
    return {**data, "sweep": {**axes, axis: value}}


def _without(axes: Mapping[str, Any], key: str) -> dict[str, Any]:
    return {axis: values for axis, values in axes.items() if not is_within(axis, key)}


def _anchored(value: Any, home: Path) -> Any:
    """Makes absolute the name of a file that is in the working directory but not in ``home``."""
    if isinstance(value, list):
        return [_anchored(item, home) for item in value]
    if isinstance(value, dict):
        return {key: _anchored(item, home) for key, item in value.items()}
    if isinstance(value, str):
        file = Path(re.sub(r"(?<=\.py):[\w.]+$|(?<=\.\w{3})#.+|(?<=\.\w{4})#.+", "", value))
        with suppress(OSError):
            if file.suffix and file.is_file() and not (home / file).exists():
                return str(Path.cwd() / value)
    return value
