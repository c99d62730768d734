"""Keeps a simulator that seeds the global random generators from steering the search."""

import ctypes
import random
from typing import Any

import numpy as np

_TWISTER_BYTES = 4 * 625


class GeneratorGuard:
    """As ``random_state_kept``, but quick enough to stand around every call of a game.

    Setting NumPy's state takes longer than many payoffs. So after the first call, the generator's
    bytes are only compared, until a game is seen to change them.
    """

    def __init__(self) -> None:
        self._twister = np.random.get_bit_generator()  # type: ignore[attr-defined]
        is_usual = type(self._twister) is np.random.MT19937
        address = self._twister.ctypes.state_address
        self._bytes: Any = (ctypes.c_char * (_TWISTER_BYTES * is_usual)).from_address(address)
        self._is_first, self._uses_numpy = True, not is_usual

    def __enter__(self) -> None:
        self._python, self._before = random.getstate(), self._bytes.raw
        self._numpy = (
            np.random.get_state(legacy=False) if self._is_first or self._uses_numpy else None
        )

    def __exit__(self, *error: object) -> None:
        random.setstate(self._python)
        self._is_first = False
        if self._bytes.raw != self._before:
            self._bytes.raw, self._uses_numpy = self._before, True
        if self._numpy is not None:
            np.random.set_state(self._numpy)
