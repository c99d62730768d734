"""Gets a spec from a file, an example's name or a dict, and applies ``--set``."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError, suggestion, warn
from stackga.files.formats import naming_format
from stackga.files.scope import file_scope, locate
from stackga.files.text import read_text
from stackga.provenance.digests import file_digest
from stackga.running.discovery.registry import BUILT_IN, with_built_ins
from stackga.running.spec.axes import dotted_axes
from stackga.running.spec.examples import example, examples, is_built_in_example
from stackga.running.spec.keys import is_within, with_value
from stackga.running.spec.model import Spec, read_spec
from stackga.running.spec.names import with_names_kept
from stackga.running.spec.scalars import value_of
from stackga.running.spec.yaml_text import parse_yaml

MOST_MEGABYTES = 2
AFTER_A_FILE = re.compile(r"(?<=\.py):[\w.]+$|(?<=\.\w{3})#.+|(?<=\.\w{4})#.+")
"""What picks an object or a sheet within a file."""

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
    spec = read_spec(data, path)
    warn_of_edits(spec)
    # Only a logged spec is likely to have all of these, and release 0.2.0 listed no files in it.
    was_logged = {"format_version", "seed", "folder"} <= data.keys() and "files" not in data
    if was_logged and Path(data["folder"] or "").is_absolute():
        _warn_of_unlisted_code(spec)
    return spec


def changed_files(digests: Mapping[str, str], folder: Path) -> list[str]:
    """A few words on each file that does not have its digest."""
    return [
        f"{name} {'has changed' if os.path.exists(folder / name) else 'is missing'}"  # noqa: PTH110
        for name, digest in digests.items()
        if file_digest(folder / name) != digest
    ]


def warn_of_edits(spec: Spec) -> None:
    changed = changed_files(spec.files, spec.folder)
    if changed:
        warn(
            f"Since this spec was logged, {'; '.join(changed)} (from {spec.folder}). This run "
            "uses the files as they are now, so it does not repeat the logged one."
        )


def _warn_of_unlisted_code(spec: Spec) -> None:
    """The code may be named in the spec, or in a suite that it names."""
    texts = re.findall(r"""([^'"]+?)(?::[\w.]+|(?<=\.yaml)|(?<=\.yml))['"]""", str(spec.document()))
    names = {name for text in texts for name in (text, text.replace(".", "/") + ".py")}
    own = sorted(name for name in names if os.path.isfile(spec.folder / name))  # noqa: PTH113
    if own:
        warn(
            f"This spec does not say what {', '.join(own)} held when it was logged, so an edit "
            "would go unnoticed. stackga rerun RUN_ID checks that."
        )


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
        file = Path(AFTER_A_FILE.sub("", value))
        with suppress(OSError):
            if file.suffix and file.is_file() and not (home / file).exists():
                return str(Path.cwd() / value)
    return value
