"""Evaluates an expression while reading it, by recursive descent."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from stackga_grid.matlab import library, operations
from stackga_grid.matlab.tokens import Token
from stackga_grid.matlab.values import (
    Matrix,
    Meter,
    UnsupportedError,
    Value,
    floats,
    is_true,
    known,
    matrix,
    number,
    scalar,
)

_END = Token("symbol", "the end of the statement", 0)
# From the loosest to the tightest. Signs, then powers, bind tighter still.
_LEVELS = ("||", "&&", "|", "&", "== ~= != < <= > >=", ":", "+ -", "* / .* ./")
_PRECEDENCE = {symbol: level for level, each in enumerate(_LEVELS) for symbol in each.split()}


class Reader:
    """Reads values off a list of tokens."""

    def __init__(
        self, tokens: Sequence[Token], variables: Mapping[str, Value], meter: Meter
    ) -> None:
        self._tokens, self._variables, self._meter = [*tokens, _END, _END], variables, meter
        self._at = 0
        self._lengths: list[int] = []
        """What ``end`` means, in each index that is being read."""

    def whole(self) -> Value:
        """The value of all the tokens."""
        try:
            value = self._expression()
            self._expect(_END.text)
        except UnsupportedError as error:
            error.line = error.line or self._tokens[self._at - 1].line
            raise
        return value

    def whole_arguments(self, target: Matrix | None) -> list[Value]:
        """The tokens with their parentheses: an index into ``target``, or else a call's."""
        self._expect("(")
        indices = self._arguments(target)
        self._expect(_END.text)
        return indices

    def _take(self, *texts: str) -> str | None:
        text = self._tokens[self._at].text
        if text not in texts:
            return None
        self._at += 1
        return text

    def _expect(self, text: str) -> None:
        if not self._take(text):
            raise self._unexpected(self._tokens[self._at])

    @staticmethod
    def _unexpected(token: Token) -> UnsupportedError:
        if token is _END:
            return UnsupportedError("the statement is incomplete")
        return UnsupportedError(f"{token.text[:40]!r} is not supported here", token.line)

    def _expression(self, level: int = 0) -> Value:
        value = self._signed(self._power)
        while (own := _PRECEDENCE.get(symbol := self._tokens[self._at].text, -1)) >= level:
            self._at += 1
            if symbol in ("||", "&&"):
                value = self._short_circuit(symbol, value)
                continue
            right = self._expression(own + 1)
            if symbol != ":":
                value = operations.combine(symbol, value, right, self._meter)
                continue
            step, stop = (
                (right, self._expression(own + 1)) if self._take(":") else (scalar(1), right)
            )
            value = operations.span(number(value), number(step), number(stop), self._meter)
        return value

    def _short_circuit(self, symbol: str, left: Value) -> Matrix:
        """In ``nargin < 1 || isempty(scale)`` there is no ``scale`` to evaluate."""
        truth = is_true(left)
        if truth == (symbol == "||"):
            self._at = self._next_outside_brackets("||", symbol, ",", ";")
        else:
            truth = is_true(self._expression(_PRECEDENCE[symbol] + 1))
        return np.array([[truth]])

    def _signed(self, operand: Callable[[], Value]) -> Value:
        signs = []
        while sign := self._take("+", "-", "~", "!"):
            signs.append(sign)
        value = operand()
        for sign in reversed(signs):
            self._meter.spend(matrix(value).size)
            value = {"+": np.positive, "-": np.negative}.get(sign, np.logical_not)(floats(value))
        return value

    def _power(self) -> Value:
        value = self._operand()
        while symbol := self._take("^", ".^", "'", ".'"):
            if symbol.endswith("'"):
                value = matrix(value).T
            else:
                value = operations.combine(symbol, value, self._signed(self._operand), self._meter)
        return value

    def _operand(self) -> Value:
        token = self._tokens[self._at]
        self._at += 1
        if token.kind == "row":
            return token.row
        if token.kind == "number":
            return scalar(float(token.text.lower().replace("d", "e")))
        if token.kind == "string":
            return token.text[1:-1]
        if token.text == "end" and self._lengths:
            return scalar(self._lengths[-1])
        if token.kind == "name":
            return self._named(token.text)
        if token.text == "[":
            return self._matrix()
        if token.text != "(":
            raise self._unexpected(token)
        value = self._expression()
        self._expect(")")
        return value

    def _named(self, name: str) -> Value:
        if name not in self._variables:
            return library.call(name, self._arguments(None) if self._take("(") else [], self._meter)
        value = known(self._variables[name])
        while self._take("."):
            field = self._tokens[self._at].text
            if not isinstance(value, dict) or field not in value:
                raise UnsupportedError(f"'{name[:40]}' has no field {field[:40]!r}")
            value, self._at = known(value[field]), self._at + 1
        if self._take("("):
            return operations.select(matrix(value), self._arguments(value), self._meter)
        return value

    def _arguments(self, indexed: Matrix | None) -> list[Value]:
        """What stands up to the closing parenthesis: indices, or a function's arguments."""
        arguments: list[Value] = []
        while not self._take(")"):
            if arguments:
                self._expect(",")
            if indexed is None:
                arguments.append(self._expression())
            elif self._tokens[self._at + 1].text in (",", ")") and self._take(":"):
                arguments.append(operations.ALL)
            else:
                alone = not arguments and not self._another_follows()
                self._lengths.append(
                    indexed.size if alone else indexed.shape[min(len(arguments), 1)]
                )
                arguments.append(self._expression())
                self._lengths.pop()
        return arguments

    def _another_follows(self) -> bool:
        return self._tokens[self._next_outside_brackets(",")].text == ","

    def _next_outside_brackets(self, *texts: str) -> int:
        """Where one of ``texts`` comes next, or else the closing bracket or the end."""
        depth, at = 0, self._at
        while (token := self._tokens[at]) is not _END:
            depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
            if depth < 0 or (token.text in texts and not depth):
                break
            at += 1
        return at

    def _matrix(self) -> Matrix:
        rows: list[list[Value]] = []
        lines: list[int] = []
        while not self._take("]"):
            if self._take(";"):
                continue
            lines.append(self._tokens[self._at].line)
            rows.append([self._expression()])
            while self._take(",") and self._tokens[self._at].text not in (";", "]"):
                rows[-1].append(self._expression())
            if self._tokens[self._at].text != "]":
                self._expect(";")
        return operations.concatenate(rows, lines, self._meter)
