"""A MATPOWER case saved as a MATLAB ``.mat`` file."""

import io
import struct
import warnings
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat

from stackga import InputError
from stackga.files.text import MEGABYTE, read_bytes
from stackga_cbsg.grid.matlab.values import MOST_ELEMENTS
from stackga_cbsg.grid.network import Network
from stackga_cbsg.grid.readers import MOST_MEGABYTES
from stackga_cbsg.grid.readers.matpower_case import from_case
from stackga_cbsg.grid.readers.matpower_tables import find_case

_HEADER, _TAG, _COMPRESSED = 128, 8, 15
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
_ADVICE = "Save it with save('case.mat', 'mpc', '-v7')."


def read(path: Path) -> Network:
    data = read_bytes(path, MOST_MEGABYTES)
    if data.startswith(b"MATLAB 7.3"):
        raise InputError(f"MAT files of version 7.3 cannot be read. {_ADVICE}")
    try:
        _check_unpacked_size(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            variables = loadmat(io.BytesIO(data))
    except InputError:
        raise
    except Exception as error:  # A damaged file fails in many ways.
        raise InputError(f"it is not a readable MAT file ({error}). {_ADVICE}") from None
    return from_case(find_case({name: _plain(value) for name, value in variables.items()}))


def _check_unpacked_size(data: bytes) -> None:
    order = _BYTE_ORDERS.get(data[_HEADER - 2 : _HEADER])
    at, room = _HEADER, MOST_MEGABYTES * MEGABYTE
    while order and at + _TAG <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        at += _TAG + size
        if not size:
            raise ValueError("it has an empty element")
        if kind == _COMPRESSED:
            room -= len(zlib.decompressobj().decompress(data[at - size : at], room + 1))
        if room < 0:
            raise InputError(f"it unpacks to more than the limit of {MOST_MEGABYTES} MB.")


def _plain(value: Any) -> Any:
    """A struct as a dict of its fields."""
    if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
        return {name: _dense(value[name].item()) for name in value.dtype.names}
    return _dense(value)


def _dense(value: Any) -> Any:
    is_small_sparse = sparse.issparse(value) and np.prod(value.shape) <= MOST_ELEMENTS
    return value.toarray() if is_small_sparse else value
