"""An instance of knapsack interdiction, and the .ki file that holds one."""

import re
import reprlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from stackga import InputError
from stackga.arrays import Floats, Ints
from stackga.files.formats import naming_format
from stackga.files.text import read_text

MOST_MEGABYTES = 4
MOST_ITEMS = 10_000
# One unit of weight must stay well above the tolerance of a budget, which is a share of capacity.
LARGEST_NUMBER = 100_000_000

_LINES = (
    "the item count",
    "the follower's capacity",
    "the leader's capacity",
    "the follower's weights",
    "the leader's weights",
    "the profits",
)
_WHOLE = re.compile(r"\+?(\d{1,30})(?:\.0{0,2})?")


@dataclass(frozen=True)
class Instance:
    follower_capacity: float
    leader_capacity: float
    follower_weights: Floats | Ints
    leader_weights: Floats | Ints
    profits: Floats | Ints


def read_instance(path: Path) -> Instance:
    """The first six lines that hold anything. Later lines are ignored."""
    with naming_format(path, ".ki"):
        return _read(path)


def _read(path: Path) -> Instance:
    text = read_text(path, MOST_MEGABYTES, words_matter=False)
    lines = [
        (number, words)
        for number, line in enumerate(text.split("\n"), 1)
        if (words := re.findall(r"[^\s,;]+", line.partition("#")[0]))
    ]

    def numbers(position: int, count: int) -> Ints:
        if position >= len(lines):
            raise InputError(f"{path.name} ends before {_LINES[position]}: it needs six lines.")
        number, words = lines[position]
        return _numbers(words, count, f"{path.name}, line {number} ({_LINES[position]})")

    items = int(numbers(0, 1)[0])
    if not 1 <= items <= MOST_ITEMS:
        raise InputError(f"{path.name} has {items:,} items; it may have 1 to {MOST_ITEMS:,}.")
    capacities = int(numbers(1, 1)[0]), int(numbers(2, 1)[0])
    return Instance(*capacities, numbers(3, items), numbers(4, items), numbers(5, items))


def _numbers(words: list[str], count: int, where: str) -> Ints:
    numbers = []
    for word in words:
        whole = _WHOLE.fullmatch(word)
        if not whole or int(whole[1]) > LARGEST_NUMBER:
            raise InputError(
                f"{where}: {reprlib.repr(word)} is not a whole number from 0 to {LARGEST_NUMBER}."
            )
        numbers.append(int(whole[1]))
    if len(numbers) != count:
        raise InputError(f"{where}: has {len(numbers)} numbers, not {count}.")
    return np.array(numbers, dtype=np.int64)
