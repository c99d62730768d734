"""Reads and writes the YAML of a spec: plain data only, and within limits."""

import json
import re
from collections.abc import Iterator
from typing import Any, NoReturn

import yaml

from stackga.core.basics.errors import InputError
from stackga.running.spec.scalars import (
    as_written,
    has_decimal_comma,
    lists_decimal_commas,
    mapping_key,
    number_or_text,
    scalar,
)

MOST_DEPTH = 32
MOST_ALIASES = 1000
MOST_VALUES = 1_000_000
"""Counted with every alias written out."""

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_Dumper: Any = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_TEXT_TAG = "tag:yaml.org,2002:str"
_NUMBER_TAGS = ("tag:yaml.org,2002:int", "tag:yaml.org,2002:float")
_ESCAPES = re.compile(r"\\\\|(\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})", re.IGNORECASE)


def parse_yaml(text: str, source: str, *, keep_spelling: bool = False) -> Any:
    """The data in ``text``. Messages call it ``source``.

    With ``keep_spelling``, the data holds ``Written`` values, for ``spec.names`` to settle.
    """
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    if text.lstrip().startswith(("{", "[")):
        # JSON may be indented with tabs, and escape one character as two; YAML may not.
        text = _ESCAPES.sub(_whole_character, text.replace("\t", " "))
    try:
        return _Reader(text, source, keep_spelling).document()
    except yaml.MarkedYAMLError as error:
        raise InputError(_explain(error, text, source)) from None
    except (yaml.YAMLError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{source} is not valid YAML: {str(error).splitlines()[0]}.") from None


def _whole_character(escape: re.Match[str]) -> str:
    return str(json.loads(f'"{escape[1]}"')) if escape[1] else escape[0]


def dump_yaml(data: Any) -> str:
    """Plain data as text that ``parse_yaml`` reads back unchanged."""
    text: str = yaml.dump(data, Dumper=_Writer, sort_keys=False, allow_unicode=True)
    return text.replace("\N{NO-BREAK SPACE}", r"\_")  # Each is within double quotes.


class _Reader:
    """Builds from the parser's events, so that a limit is met before the work is done."""

    def __init__(self, text: str, source: str, keep_spelling: bool) -> None:
        self._text, self._source = text, source
        self._unquoted = as_written if keep_spelling else scalar
        self._events: Iterator[Any] = yaml.parse(text, Loader=_Loader)
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = self._aliases = self._deepest = 0

    def document(self) -> Any:
        found = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value = self._value(event, 0)
                if found is not None and value is not None:
                    self._refuse(event, "a second document starts here; a spec is one document")
                found = value if found is None else found
        return found

    def _value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, depth)
        values, deepest, self._deepest = self._values, self._deepest, depth
        self._count(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event)
        elif event.tag:
            self._refuse(event, f"the tag '{event.tag}' is not allowed in a spec")
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._list(event, depth + 1)
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - values, self._deepest - depth
        self._deepest = max(self._deepest, deepest)
        return value

    def _alias(self, event: Any, depth: int) -> Any:
        self._aliases += 1
        if self._aliases > MOST_ALIASES:
            self._refuse(event, f"too many aliases; the limit is {MOST_ALIASES:,}")
        if event.anchor not in self._anchors:
            self._refuse(event, f"the alias '*{event.anchor}' names no finished value above it")
        value, size, height = self._anchors[event.anchor]
        self._count(event, size, depth + height)
        return value

    def _count(self, event: Any, values: int, depth: int) -> None:
        self._values += values
        self._deepest = max(self._deepest, depth)
        if depth > MOST_DEPTH:
            self._refuse(event, f"nested too deeply; the limit is {MOST_DEPTH} levels")
        if self._values > MOST_VALUES:
            self._refuse(event, f"too many values, aliases included; the limit is {MOST_VALUES:,}")

    def _scalar(self, event: Any) -> Any:
        if event.tag in _NUMBER_TAGS:
            return number_or_text(event.value)
        if event.tag not in (None, _TEXT_TAG):
            self._refuse(event, f"the tag '{event.tag}' is not allowed in a spec")
        if event.tag or event.style:
            return event.value
        if has_decimal_comma(event.value):
            self._refuse(
                event,
                f"{event.value} has a comma. Write a decimal with a point, a list in [brackets], "
                "or text in quotes",
            )
        return self._unquoted(event.value)

    def _list(self, start: Any, depth: int) -> list[Any]:
        items = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._value(event, depth))
        written = self._text[start.start_mark.index : getattr(event.end_mark, "index", 0)]
        if lists_decimal_commas(written):
            self._refuse(
                start,
                "this list seems to have decimal commas. Write 0.5 for a half, or put a space "
                "after every comma",
            )
        return items

    def _mapping(self, depth: int) -> dict[Any, Any]:
        mapping: dict[Any, Any] = {}
        merged: dict[Any, Any] = {}
        lines: dict[str, int] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent) or event.tag not in (None, _TEXT_TAG):
                self._refuse(event, "a key must be a name or a number")
            key = event.value if event.tag or event.style else mapping_key(event.value)
            if str(key) in lines:
                self._refuse(event, f"duplicate key '{key}', already on line {lines[str(key)]}")
            lines[str(key)] = _line(event)
            value = self._value(next(self._events), depth)
            if key == "<<" and not event.style:
                merged = self._merged(event, value)
            else:
                mapping[key] = value
        return merged | mapping

    def _merged(self, event: Any, value: Any) -> dict[Any, Any]:
        sources = value if isinstance(value, list) else [value]
        if not all(isinstance(source, dict) for source in sources):
            self._refuse(event, "'<<' merges mappings only")
        return {key: item for source in reversed(sources) for key, item in source.items()}

    def _refuse(self, event: Any, cause: str) -> NoReturn:
        raise InputError(f"{self._source}, line {_line(event)}: {cause}.")


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _explain(error: yaml.MarkedYAMLError, text: str, source: str) -> str:
    number = error.problem_mark.line if error.problem_mark else 0
    line = "".join(text.split("\n")[number : number + 1])
    message = f"{source}, line {number + 1}: not valid YAML: {error.problem}"
    if error.context and error.context_mark and error.context_mark.line != number:
        message += f" {error.context} that starts on line {error.context_mark.line + 1}"
    if "nesting depth" in message:  # The scanner reads ahead, and may meet its own limit first.
        return f"{message}; the limit is {MOST_DEPTH} levels."
    if line.startswith("```"):
        return f"{message}. Remove the ``` lines around the spec."
    if re.search(r"(?m)^ *//", text):
        return f"{message}. A comment starts with #, not with //."
    if re.match(r" *\t", line):
        return f"{message}. Indent with spaces, not tabs."
    if re.search(r'"[^"]*\\', line):
        return f"{message}. Put a path with backslashes in single quotes."
    return f"{message}."


class _Writer(_Dumper):
    def represent_text(self, text: str) -> Any:
        if "\N{NO-BREAK SPACE}" in text:
            return self.represent_scalar(_TEXT_TAG, text, '"')
        bare = scalar(text) == text and not has_decimal_comma(text)
        return self.represent_scalar(_TEXT_TAG, text, None if bare else "'")

    def represent_items(self, items: list[Any]) -> Any:
        flat = not any(isinstance(item, list | dict) for item in items)
        return self.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=flat)

    def ignore_aliases(self, data: Any) -> bool:
        return True


_Writer.add_representer(str, _Writer.represent_text)
_Writer.add_representer(list, _Writer.represent_items)
