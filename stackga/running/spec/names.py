"""Decides whether an unquoted ``1.10`` or ``no`` is a name or a value.

The text cannot tell, but the game can: it is a name wherever the game's options ask for one.
"""

import inspect
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import reduce
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from stackga.core.basics.errors import InputError
from stackga.core.basics.options import IS_NAME, Name
from stackga.files.scope import file_scope
from stackga.running.discovery import registry
from stackga.running.spec.axes import dotted_axes
from stackga.running.spec.scalars import Written, value_of

_Types = list[Any]
"""What a value may be: annotations, or for a game's section a dict of them by key."""

_NAMES_BESIDE_A_GAME = ("experiment", "name", "family")


def with_names_kept(data: Any, home: Path) -> Any:
    """Plain data for a spec or a suite that was read with ``keep_spelling`` in folder ``home``."""
    folder = data.get("folder") if isinstance(data, Mapping) else None
    with file_scope(home / os.path.expanduser(folder if isinstance(folder, str) else "")):  # noqa: PTH111
        return _document(data)


def game_options_with_names_kept(name: str, options: dict[str, Any]) -> Any:
    """The same for the options alone. If ``name`` is no game, each is taken for a value."""
    return _settled(options, list(_game_types(name, {})) if _has_written(options) else [])


def _document(data: Any) -> Any:
    """Looks at any depth for a key ``game``, since suites may stand inside a spec."""
    if isinstance(data, list):
        return [_document(item) for item in data]
    if not isinstance(data, dict):
        return value_of(data)
    if "game" not in data and "sweep" not in data:
        return {key: _document(value) for key, value in data.items()}
    sweep = data["sweep"] if isinstance(data.get("sweep"), dict) else {}
    games = _game_types(data.get("game"), sweep) if _has_written([data.get("game"), sweep]) else []
    types = [{"game": tuple(games), **dict.fromkeys(_NAMES_BESIDE_A_GAME, Name)}]
    settled = {}
    for key, value in data.items():
        if key == "sweep":
            settled[key] = _swept(value, types)
        else:
            inner = _inside(types, key)
            settled[key] = _settled(value, inner) if inner else _document(value)
    return settled


def _swept(axes: Any, types: _Types) -> Any:
    if isinstance(axes, list):
        return [_settled(value, types) for value in axes]
    if not isinstance(axes, dict):
        return value_of(axes)
    return {
        key: _swept(values, reduce(_inside, str(key).split("."), types))
        for key, values in axes.items()
    }


def _settled(value: Any, types: _Types) -> Any:
    if isinstance(value, dict):
        return {key: _settled(item, _inside(types, key)) for key, item in value.items()}
    if isinstance(value, list):
        return [_settled(item, _inside(types, at)) for at, item in enumerate(value)]
    if isinstance(value, Written) and _is_name(value, types):
        return value.text
    return value_of(value)


def _is_name(written: Written, types: _Types) -> bool:
    members = [member for each in types for member in _members(each)]
    if type(written.value) in (bool, NoneType) and type(written.value) in members:
        return False  # Such as null for ``Name | None``.
    only_text = str in members and all(each in (str, Path, NoneType) for each in members)
    return only_text or any(member is Name for member in members)


def _members(annotation: Any) -> Iterator[Any]:
    """The alternatives of a union, without their constraints."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        is_name = any(mark is IS_NAME for mark in arguments[1:])
        yield from [Name] if is_name else _members(arguments[0])
    elif origin in (Union, UnionType) or isinstance(annotation, tuple):
        for each in arguments or annotation:
            yield from _members(each)
    else:
        yield annotation


def _inside(types: _Types, step: Any) -> _Types:
    """The types of what stands at one key or position of a value."""
    found = []
    for member in (member for each in types for member in _members(each)):
        origin, arguments = get_origin(member), get_args(member)
        if isinstance(member, dict):
            found += [member[step]] if step in member else []
        elif origin is tuple and ... not in arguments:
            found += arguments[step : step + 1] if isinstance(step, int) else ()
        elif isinstance(origin, type) and arguments:
            found.append(arguments[-1 if issubclass(origin, Mapping) else 0])
        elif isinstance(member, type) and issubclass(member, BaseModel):
            fields = member.model_fields.items()
            found += [
                each.rebuild_annotation() for name, each in fields if (each.alias or name) == step
            ]
    return found


def _game_types(section: Any, sweep: Mapping[str, Any]) -> Iterator[Any]:
    """The options and the arguments of each game that the spec names."""
    axes = dict(dotted_axes(sweep))
    swept = (axes[key] for key in ("game", "game.name") if isinstance(axes.get(key), list))
    for each in [section, *(value for values in swept for value in values)]:
        name = each.get("name") if isinstance(each, dict) else each
        # Whatever is wrong with a game is reported when it is built.
        with suppress(InputError, NameError, TypeError, ValueError):
            if isinstance(name, str):
                factory = registry.load("game", name)
                yield getattr(factory, "Options", None)
                parameters = inspect.signature(factory, eval_str=True).parameters
                yield {key: parameter.annotation for key, parameter in parameters.items()}


def _has_written(data: Any) -> bool:
    if isinstance(data, dict | list):
        return any(map(_has_written, data.values() if isinstance(data, dict) else data))
    return isinstance(data, Written)
