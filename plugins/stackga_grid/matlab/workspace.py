"""The variables, and the assignments that change them."""

from collections.abc import Sequence

import numpy as np

from stackga_grid.matlab import library, matpower, operations
from stackga_grid.matlab.expressions import Reader
from stackga_grid.matlab.tokens import Statement, Token
from stackga_grid.matlab.values import (
    MOST_NESTING,
    Meter,
    Unknown,
    UnsupportedError,
    Value,
    known,
    matrix,
    scalar,
)

_ASSIGNING = ("=", "+=", "-=", "*=", "/=")


def assignment_sign(statement: Statement) -> int | None:
    """Where the statement's own "=" stands, if it is an assignment."""
    depth = 0
    for position, token in enumerate(statement):
        if token.text in _ASSIGNING and not depth:
            return position
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
    return None


def targets(left: Sequence[Token]) -> list[Sequence[Token]]:
    """What the left side assigns to: one thing, or each of ``[a, b]``."""
    if not left or left[0].text != "[":
        return [left]
    commas = [position for position, token in enumerate(left) if token.text == ","]
    starts, ends = [0, *commas], [*commas, len(left) - 1]
    return [left[start + 1 : end] for start, end in zip(starts, ends, strict=True)]


class Workspace:
    def __init__(self) -> None:
        self.variables: dict[str, Value] = {}
        self._meter = Meter()

    def value(self, tokens: Sequence[Token]) -> Value:
        return self._meter.copy(Reader(tokens, self.variables, self._meter).whole())

    def assign(self, statement: Statement, sign: int) -> None:
        """Carries the assignment out or, failing that, leaves its targets unknown."""
        left, right = statement[:sign], statement[sign + 1 :]
        try:
            if statement[sign].text != "=":
                change = statement[sign].text[0], self.value(left), self.value(right)
                self._store(left, operations.combine(*change, self._meter))
            elif [token.text for token in right[:3]] == ["[", "]"] and left[-1].text == ")":
                self._store(left, None)
            else:
                each = targets(left)
                for target, value in zip(each, self._values(right, len(each)), strict=False):
                    self._store(target, value)
        except UnsupportedError as error:
            self.forget(left, Unknown(error.line or statement[0].line, error.cause))

    def forget(self, left: Sequence[Token], unknown: Unknown) -> None:
        for path, _ in map(_split_target, targets(left)):
            holder = self.variables
            for depth, name in enumerate(path, 1):
                if depth == len(path) or not isinstance(holder.setdefault(name, {}), dict):
                    holder[name] = unknown
                    break
                holder = holder[name]

    def _values(self, right: Sequence[Token], count: int) -> list[Value]:
        words = [token.text for token in right[:4]]
        if words and words[0] not in self.variables:
            columns = library.COLUMN_NAMES.get(words[0], {})
            if words[1:] in ([], ["(", ")"]) and count <= len(columns):
                return [scalar(column) for column in columns.values()]
            if words[0] == "deal":
                dealt = Reader(right[1:], self.variables, self._meter).whole_arguments(None)
                if len(dealt) not in (1, count):
                    raise UnsupportedError("'deal' needs one value, or one for each result")
                return [self._meter.copy(each) for each in dealt * (count // len(dealt))]
            if words[0] == "scale_load" and count > 1:
                given = Reader(right[1:], self.variables, self._meter).whole_arguments(None)
                results = matpower.scale_load(self._meter, *given) if len(given) > 1 else []
                if len(results) >= count:
                    return [self._meter.copy(each) for each in results]
            if words[0] == "size" and count == 2 and (size := self.value(right)).shape == (1, 2):
                return [size[:, :1], size[:, 1:]]
        value = self.value(right)
        if count != 1:
            raise UnsupportedError("this call with several results is not supported")
        return [value]

    def _store(self, target: Sequence[Token], value: Value) -> None:
        """With an index, None deletes."""
        path, index = _split_target(target)
        if not path:
            if [token.text for token in target] != ["~"]:
                raise UnsupportedError("this kind of assignment is not supported")
            return
        holder = self._holder(path)
        if index:
            old = matrix(known(holder.get(path[-1], np.empty((0, 0)))))
            indices = Reader(index, self.variables, self._meter).whole_arguments(old)
            if value is None:
                value = operations.delete(old, indices, self._meter)
            else:
                value = operations.replace(old, indices, matrix(value), self._meter)
        holder[path[-1]] = value

    def _holder(self, path: Sequence[str]) -> dict[str, Value]:
        holder = self.variables
        for name in path[:-1]:
            if getattr(holder.get(name), "size", None) == 0:  # [] turns into a struct.
                del holder[name]
            holder = known(holder.setdefault(name, {}))
            if not isinstance(holder, dict):
                raise UnsupportedError(f"'{name[:40]}' is not a struct")
        return holder


def _split_target(target: Sequence[Token]) -> tuple[list[str], Sequence[Token]]:
    """``a.b(1, 2)`` as the path a, b and the tokens after it."""
    if not target or target[0].kind != "name":
        return [], target
    path, at = [target[0].text], 1
    while at + 1 < len(target) and len(path) < MOST_NESTING:
        if target[at].text != "." or target[at + 1].kind != "name":
            break
        path.append(target[at + 1].text)
        at += 2
    return path, target[at:]
