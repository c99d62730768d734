"""Splits MATLAB text into statements, each a list of tokens."""

import re
from typing import NamedTuple

import numpy as np

from stackga import InputError
from stackga_grid.matlab.values import MOST_NESTING, Matrix

MOST_TOKENS = 3_000_000

_TOKEN = re.compile(
    r"""(?P<space>[^\S\n]+|\.\.\.[^\n]*\n?|[%\#][^\n]*)
    |(?P<number>(?:[0-9]+(?:\.(?![*/^']|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?)
    |(?P<name>[A-Za-z][A-Za-z0-9_]*)
    |(?P<symbol>\.[*/^']|[<>=~!+*/-]=|&&|\|\||[\s\S])""",
    re.VERBOSE,
)
_STRINGS = {"'": re.compile(r"'(?:[^'\n]|'')*+'"), '"': re.compile(r'"(?:[^"\n]|"")*+"')}
_PLAIN_ROW = re.compile(r"([-+0-9.eE \t,]{1,100000}+)(?:(;?[ \t]*(?:%[^\n]*)?\n)|(?=[;\]]))")
_TEXT_ROWS = re.compile(r"(?:[ \t]*+'[^'\n]*+'[ \t]*+;?\n)*+")
_EMPTY_ELEMENT = re.compile(r",\s*,")
_ZERO_AFTER_COMMA = re.compile(r"(?<![0-9])[0-9]++,0[0-9]+")
_COMMA_IN_NUMBER = re.compile(r"[+-]?[0-9]++,[0-9]++(?:[eE][+-]?[0-9]++)?")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_ENDS_A_VALUE = (")", "]", "}", "'", ".'")


class Token(NamedTuple):
    kind: str
    """ "number", "name", "string", "symbol", or "row" for a whole row of plain numbers."""
    text: str
    line: int
    row: Matrix | None = None


Statement = list[Token]


def split_statements(text: str) -> list[Statement]:
    """Inside brackets, the spaces and line ends that separate elements become "," and ";"."""
    return _Scanner(_without_block_comments(text)).scan()


def _without_block_comments(text: str) -> str:
    if "%{" not in text and "#{" not in text:
        return text
    lines, depth = text.split("\n"), 0
    for number, line in enumerate(lines):
        depth += line.strip() in ("%{", "#{")
        if depth:
            lines[number] = ""
            depth -= line.strip() in ("%}", "#}")
    return "\n".join(lines)


def _decimal_comma(row: str) -> str | None:
    """Such as "0,05" anywhere, or "40,5" in a row that is otherwise separated by spaces."""
    if found := _ZERO_AFTER_COMMA.search(row):
        return found[0]
    words = row.split()
    with_comma = [word for word in words if "," in word]
    is_spaced = len(words) > 3 and "." not in row
    return with_comma[0] if is_spaced and all(map(_COMMA_IN_NUMBER.fullmatch, with_comma)) else None


class _Scanner:
    def __init__(self, text: str) -> None:
        self._text, self._at, self._line, self._count = text + "\n\n", 0, 1, 0
        self._statements: list[Statement] = [[]]
        self._open: list[Token] = []
        self._spaced = False

    def scan(self) -> list[Statement]:
        while self._at < len(self._text):
            self._count += 1
            if self._count > MOST_TOKENS:
                raise InputError(f"it has more than the limit of {MOST_TOKENS:,} words and signs.")
            if not (self._at_row_start() and self._take_plain_row()):
                self._take_token()
        for opener in self._open:
            raise InputError(f"line {opener.line}: '{opener.text}' is never closed.")
        return [statement for statement in self._statements if statement]

    def _inside(self, *openers: str) -> bool:
        return bool(self._open) and self._open[-1].text in openers

    def _at_row_start(self) -> bool:
        return self._inside("[") and self._statements[-1][-1].text in ("[", ";")

    def _take_plain_row(self) -> bool:
        """Nearly all of a case file is such rows, so each is converted in one go."""
        found = _PLAIN_ROW.match(self._text, self._at)
        if not found or not (words := found[1].replace(",", " ").split()):
            return False
        if "," in found[1]:
            if decimal := _decimal_comma(found[1]):
                raise InputError(
                    f"line {self._line}: '{decimal[:30]}' looks like a decimal comma, which "
                    "MATLAB reads as two numbers. Write a point, or a space if they are two."
                )
            if _EMPTY_ELEMENT.search(found[1]):
                return False
        try:
            row = np.array([list(map(float, words))])
        except ValueError:
            return False
        self._statements[-1].append(Token("row", "a row", self._line, row))
        self._at = found.end()
        if found[2]:
            self._statements[-1].append(Token("symbol", ";", self._line))
            self._line += 1
        return True

    def _skip_text_rows(self) -> None:
        """Cell arrays are never evaluated, and those of names are long."""
        found = _TEXT_ROWS.match(self._text, self._at)
        assert found
        self._at, self._line = found.end(), self._line + found[0].count("\n")

    def _take_token(self) -> None:
        found = _TOKEN.match(self._text, self._at)
        assert found and found.lastgroup
        kind, text = found.lastgroup, found[0]
        if text == '"' or (text == "'" and not self._transposes()):
            found = _STRINGS[text].match(self._text, self._at)
            if not found:
                raise InputError(f"line {self._line}: a quote is never closed.")
            kind, text = "string", found[0]
        self._at = found.end()
        if kind != "space":
            self._add(Token(kind, text, self._line))
        self._spaced = kind == "space"
        self._line += text.endswith("\n")
        if text == "\n" and self._inside("{"):
            self._skip_text_rows()

    def _transposes(self) -> bool:
        """A spaced quote starts text in ``[a 'b']`` and ``disp 'b'``, but not in ``x = a '``."""
        is_command = all(token.kind != "symbol" for token in self._statements[-1][:2])
        starts_text = self._spaced and (self._inside("[", "{") or (is_command and not self._open))
        return self._after_value() and not starts_text

    def _after_value(self) -> bool:
        last = self._statements[-1][-1:]
        return bool(last) and (last[0].kind != "symbol" or last[0].text in _ENDS_A_VALUE)

    def _starts_value(self, token: Token) -> bool:
        if token.text in ("+", "-"):  # [1 -2] has two elements, and [1 - 2] has one.
            return not self._text[self._at].isspace()
        return token.kind != "symbol" or token.text in ("(", "[", "{", "~", "!", "@")

    def _add(self, token: Token) -> None:
        statement = self._statements[-1]
        if token.text in ("\n", ";", ",") and not self._open:
            if statement:
                self._statements.append([])
            return
        if self._inside("[", "{"):
            if token.text == "\n":
                token = token._replace(text=";")
            if token.text == ";" == statement[-1].text:
                return
            if self._spaced and self._after_value() and self._starts_value(token):
                statement.append(Token("symbol", ",", token.line))
        self._match_brackets(token)
        statement.append(token)
        if len(statement) == 1 and token.text in ("else", "try", "otherwise"):
            self._statements.append([])

    def _match_brackets(self, token: Token) -> None:
        if token.text in _CLOSERS:
            self._open.append(token)
            if len(self._open) > MOST_NESTING:
                raise InputError(f"line {token.line}: brackets nest more than {MOST_NESTING} deep.")
        elif token.text in (")", "]", "}", "\n") or (token.text == "=" and self._inside("[", "{")):
            if not self._open:
                raise InputError(f"line {token.line}: '{token.text}' closes nothing.")
            opener = self._open.pop()
            if _CLOSERS[opener.text] != token.text:
                raise InputError(f"line {opener.line}: '{opener.text}' is never closed.")
