"""Digests of what is within reach, and of files. Equal content gives equal text in any process."""

import hashlib
from collections import defaultdict
from functools import lru_cache
from pathlib import Path, PurePath
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from stackga.provenance.reach import CONTAINERS, SCALARS, Reach


def variable_digests(reach: Reach) -> dict[str, str]:
    """One for each name through which values were met, so that a change can be named."""
    sums: dict[str, Any] = defaultdict(hashlib.sha256)
    places: dict[int, int] = {}
    for label, value in reach.values:
        if type(value) not in SCALARS and id(value) in places:
            sums[label].update(b"as %d\0" % places[id(value)])
        else:
            if type(value) not in SCALARS:
                places[id(value)] = len(places)
            sums[label].update(_own_content(value) + b"\0")
    return {label: each.hexdigest()[:12] for label, each in sums.items()}


def file_digest(path: Path) -> str:
    try:
        status = path.stat()
        return _cached_digest(path, (status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    except OSError:
        return "unreadable"


@lru_cache(maxsize=256)
def _cached_digest(path: Path, stamp: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _own_content(value: Any) -> bytes:
    """What the value is, apart from the values that the walk meets within it."""
    kind = type(value)
    if kind is int:
        text = hex(value)  # Python refuses to write a very long one in decimals.
    elif kind in SCALARS or isinstance(value, PurePath | np.generic):
        text = repr(value)
    elif isinstance(value, str | int | float):  # A subclass, as in an enumeration.
        text = repr(value.__getnewargs__())
    elif kind is np.ndarray:
        data = b"" if value.dtype.hasobject else np.ascontiguousarray(value).tobytes()
        return f"{value.dtype} {value.shape}".encode() + data
    elif kind in CONTAINERS:
        text = f"{kind.__name__} {len(value)}"
    elif isinstance(value, CodeType):
        text = f"{value.co_code!r} {value.co_names} {value.co_exceptiontable!r}"
    elif isinstance(value, FunctionType | type):
        text = value.__qualname__
    else:
        text = getattr(value, "__name__", "") if isinstance(value, ModuleType) else kind.__name__
    return text.encode(errors="backslashreplace")
