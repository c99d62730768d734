"""Gives each sample of a noisy payoff its own random numbers."""

import inspect
import random
import sys
from collections.abc import Callable
from typing import Any

import numpy as np


def takes_rng(function: Callable[..., Any]) -> bool:
    """Whether it has a parameter called ``rng``."""
    try:
        return "rng" in inspect.signature(function).parameters
    except (TypeError, ValueError):  # Compiled code may have no signature.
        return False


def reseeded(seed: int) -> np.random.Generator:
    """A new generator. It seeds the global ones too, since many simulators draw from those.

    Call it within ``random_state_kept``.
    """
    rng = np.random.default_rng(seed)
    random.seed(seed)
    shared_seed = int(rng.integers(1 << 32))
    np.random.seed(shared_seed)
    numba = sys.modules.get("numba._helperlib")  # Compiled code has two generators of its own.
    if numba:
        numba.rnd_seed(numba.rnd_get_np_state_ptr(), shared_seed)
        numba.rnd_seed(numba.rnd_get_py_state_ptr(), shared_seed)
    return rng
