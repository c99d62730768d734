"""Reads Gambit's .nfg format, in its payoff version and its outcome version."""

import math
import re
import reprlib
from pathlib import Path

import numpy as np

from stackga import InputError
from stackga.files.text import first_bytes, read_text
from stackga_matrix.bimatrix import Bimatrix

MOST_MEGABYTES = 32

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[{}"]|[^\s,{}"]+', re.DOTALL)
_NUMBER = re.compile(r"([+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?)(?:/(\d++))?")
_COUNT = re.compile(r"\d{1,9}")


class _Tokens:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self._file = path.name
        self._text = read_text(path, MOST_MEGABYTES, encoding=encoding).replace("\u2212", "-")
        self._matches = _TOKEN.finditer(self._text)
        self.next, self._position = "", 0
        self.take()

    def take(self) -> str:
        taken, match = self.next, next(self._matches, None)
        self.next, self._position = (match[0], match.start()) if match else ("", self._position)
        return taken

    def error(self, expected: str) -> InputError:
        line = self._text.count("\n", 0, self._position) + 1
        found = reprlib.repr(self.next) if self.next else "the end of the file"
        return InputError(f"{self._file}, line {line}: expected {expected}, not {found}.")

    def expect(self, *words: str) -> None:
        if self.next.upper() not in words:
            raise self.error(" or ".join(f"'{word}'" for word in words))
        self.take()

    def texts(self) -> list[str]:
        """The quoted texts that come next, if any."""
        texts = []
        while self.next.startswith('"'):
            if self.next == '"':
                raise self.error("a text with a closing quote")
            texts.append(re.sub(r'\\(["\\])', r"\1", self.take()[1:-1]).strip())
        return texts

    def names(self) -> list[str]:
        self.expect("{")
        names = self.texts()
        if not names:
            raise self.error("a name in quotes")
        self.expect("}")
        return names

    def payoff(self) -> float:
        match = _NUMBER.fullmatch(self.next)
        number = float(match[1]) / (float(match[2] or 1) or math.nan) if match else math.nan
        if not math.isfinite(number):
            raise self.error("a payoff")
        self.take()
        return number

    def count(self, allowed: range, meaning: str) -> int:
        if not _COUNT.fullmatch(self.next) or int(self.next) not in allowed:
            raise self.error(meaning)
        return int(self.take())


def is_nfg(path: Path) -> bool:
    """By its ending or, since files get renamed, by its first words."""
    return path.suffix.lower() == ".nfg" or bool(re.match(rb"\W*NFG\s+1\s", first_bytes(path, 99)))


def read_nfg(path: Path, encoding: str | None = None) -> Bimatrix:
    """The first player leads."""
    tokens = _Tokens(path, encoding)
    for words in (["NFG"], ["1"], ["R", "D"]):
        tokens.expect(*words)
    tokens.texts()
    players = tokens.names()
    if len(players) != 2:
        raise InputError(f"{path.name} is a game of {len(players)} players, not of two.")
    tokens.expect("{")
    (height, rows), (width, columns) = _strategies(tokens), _strategies(tokens)
    tokens.expect("}")
    tokens.texts()
    pairs = _pairs(tokens, height * width)
    if tokens.next:
        raise tokens.error(f"the end of a {height} × {width} game")
    # The first player's strategy changes fastest.
    leader, follower = np.array(pairs).reshape(width, height, 2).T
    return Bimatrix(leader, follower, rows, columns)


def _strategies(tokens: _Tokens) -> tuple[int, list[str]]:
    if tokens.next != "{":
        return tokens.count(range(1, 10**9), "a number of strategies"), []
    names = tokens.names()
    # Gambit allows empty and repeated names; a result could not tell those apart.
    return len(names), names if all(names) and len(set(names)) == len(names) else []


def _pairs(tokens: _Tokens, count: int) -> list[tuple[float, float]]:
    if tokens.next != "{":
        return [(tokens.payoff(), tokens.payoff()) for _ in range(count)]
    tokens.take()
    outcomes = [(0.0, 0.0)]
    while tokens.next == "{":
        tokens.take()
        tokens.texts()
        outcomes.append((tokens.payoff(), tokens.payoff()))
        tokens.expect("}")
    tokens.expect("}")
    meaning = f"an outcome from 0 to {len(outcomes) - 1}"
    return [outcomes[tokens.count(range(len(outcomes)), meaning)] for _ in range(count)]
