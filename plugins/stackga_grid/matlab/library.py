"""The functions and constants that a case file may use."""

import inspect
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from stackga_grid.matlab import matpower
from stackga_grid.matlab.operations import concatenate, elementwise
from stackga_grid.matlab.values import (
    Matrix,
    Meter,
    UnsupportedError,
    Value,
    floats,
    known,
    matrix,
    number,
    scalar,
)


def _numbered(names: str, first: int = 1) -> dict[str, int]:
    return {name: column for column, name in enumerate(names.split(), first)}


COLUMN_NAMES = {
    "idx_bus": _numbered("PQ PV REF NONE")
    | _numbered("BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN")
    | _numbered("LAM_P LAM_Q MU_VMAX MU_VMIN", 14),
    "idx_brch": _numbered("F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS")
    | _numbered("PF QF PT QT MU_SF MU_ST", 14)
    | _numbered("ANGMIN ANGMAX", 12)
    | _numbered("MU_ANGMIN MU_ANGMAX", 20),
    "idx_gen": _numbered("GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN")
    | _numbered("MU_PMAX MU_PMIN MU_QMAX MU_QMIN", 22)
    | _numbered("PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF", 11),
    "idx_cost": _numbered("PW_LINEAR POLYNOMIAL") | _numbered("MODEL STARTUP SHUTDOWN NCOST COST"),
}
"""What MATPOWER's index functions return, in their order."""

_CONSTANTS = {
    "pi": np.pi,
    "eps": np.finfo(float).eps,
    "Inf": np.inf,
    "inf": np.inf,
    "NaN": np.nan,
    "nan": np.nan,
    "true": True,
    "false": False,
    "nargin": 0.0,
}
_ELEMENTWISE: dict[str, Callable[[Matrix], Matrix]] = {
    **{name: getattr(np, name) for name in ("abs", "sqrt", "exp", "log", "log10", "sign")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    **{name: getattr(np, name) for name in ("floor", "ceil", "fix", "isinf", "isnan")},
    **{name: getattr(np, name) for name in ("deg2rad", "rad2deg")},
    "sind": lambda degrees: np.sin(np.deg2rad(degrees)),
    "cosd": lambda degrees: np.cos(np.deg2rad(degrees)),
    "tand": lambda degrees: np.tan(np.deg2rad(degrees)),
    "asind": lambda values: np.rad2deg(np.asin(values)),
    "acosd": lambda values: np.rad2deg(np.acos(values)),
    "atand": lambda values: np.rad2deg(np.atan(values)),
    "round": lambda values: np.trunc(values + np.copysign(0.5, values)),
    "double": np.positive,
}
_PAIRWISE = {name: getattr(np, name) for name in ("power", "hypot", "atan2")}


def call(name: str, arguments: Sequence[Value], meter: Meter) -> Value:
    if name in _CONSTANTS and not arguments:
        return np.array([[_CONSTANTS[name]]])
    if name in _ELEMENTWISE and len(arguments) == 1:
        return elementwise(_ELEMENTWISE[name], meter, floats(arguments[0]))
    if name in _PAIRWISE and len(arguments) == 2:
        return elementwise(_PAIRWISE[name], meter, *map(floats, arguments))
    if name not in _FUNCTIONS:
        raise UnsupportedError(f"'{name[:40]}' is neither a variable nor a supported function")
    try:
        _signature(name).bind(meter, *arguments)
    except TypeError:
        raise UnsupportedError(f"'{name}' is not supported with these arguments") from None
    meter.spend(sum(getattr(each, "size", 0) for each in arguments if name not in _MEASURES))
    return _FUNCTIONS[name](meter, *arguments)


@cache
def _signature(name: str) -> inspect.Signature:
    return inspect.signature(_FUNCTIONS[name])


def _size(_: Meter, value: Value, axis: Value = None) -> Matrix:
    shape = matrix(value).shape
    if axis is None:
        return np.array([shape], dtype=float)
    if number(axis) not in (1, 2):
        raise UnsupportedError("a matrix has sizes 1 and 2 only")
    return scalar(shape[int(number(axis)) - 1])


def _filled(fill: float, meter: Meter, rows: Value, columns: Value = None) -> Matrix:
    shape = floats(rows).ravel() if columns is None else np.array([number(rows), number(columns)])
    if len(shape) not in (1, 2) or not ((shape >= 0) & (shape == np.round(shape))).all():
        raise UnsupportedError("a size must be one or two whole numbers")
    meter.spend(max(shape[0], 1) * max(shape[-1], 1))
    return np.full((int(shape[0]), int(shape[-1])), fill)


def _repeated(meter: Meter, value: Value, rows: Value, columns: Value = None) -> Matrix:
    copies = _filled(1.0, meter, rows, columns)
    meter.spend(max(copies.size, *copies.shape) * max(matrix(value).size, *value.shape))
    return np.tile(value, copies.shape)


def _find(_: Meter, value: Value) -> Matrix:
    found = np.flatnonzero(matrix(value).T) + 1.0
    if value.shape in ((0, 0), (1, 1)):
        return found.reshape(len(found), len(found))
    return found[None] if len(value) == 1 else found[:, None]


def _reduced(function: Any, _: Meter, value: Value) -> Matrix:
    if not matrix(value).size:
        raise UnsupportedError("the matrix is empty")
    return function.reduce(floats(value), axis=int(len(value) == 1), keepdims=True)


def _modulo(meter: Meter, value: Value, divisor: Value) -> Matrix:
    # MATLAB rounds where NumPy does not: its mod(0.3, 0.1) is 0.
    if not (number(divisor).is_integer() and number(divisor)):
        raise UnsupportedError("'mod' needs a whole divisor other than 0")
    return elementwise(np.mod, meter, floats(value), floats(divisor))


def _mean(meter: Meter, value: Value) -> Matrix:
    sums = _reduced(np.add, meter, value)
    return sums / (value.size // sums.size)


def _tested(function: Any, meter: Meter, value: Value) -> Matrix:
    if np.isnan(floats(value)).any():
        raise UnsupportedError("NaN is neither true nor false")
    return _reduced(function, meter, value)


def _extreme(function: Any, meter: Meter, value: Value, other: Value = None) -> Matrix:
    if other is None:
        return _reduced(function, meter, value)
    return elementwise(function, meter, floats(value), floats(other))


def _struct(_: Meter, *pairs: Value) -> dict[str, Value]:
    if len(pairs) % 2 or not all(isinstance(name, str) for name in pairs[::2]):
        raise UnsupportedError("struct takes names and values in turn")
    return dict(zip(pairs[::2], pairs[1::2], strict=True))


def _without_field(_: Meter, struct: Value, name: Value) -> dict[str, Value]:
    if not (isinstance(struct, dict) and isinstance(name, str)):
        raise UnsupportedError("rmfield takes a struct and a name")
    return {field: value for field, value in struct.items() if field != name}


def _has_field(_: Meter, struct: Value, name: Value) -> Matrix:
    if not (isinstance(struct, dict) and isinstance(name, str)):
        raise UnsupportedError("isfield takes a struct and a name")
    known(struct.get(name))  # A block that was not followed may or may not have set it.
    return np.array([[name in struct]])


def _same_text(_: Meter, first: Value, second: Value) -> Matrix:
    return np.array([[isinstance(first, str) and isinstance(second, str) and first == second]])


_MEASURES: dict[str, Callable[..., Value]] = {
    "size": _size,
    "numel": lambda _, value: scalar(matrix(value).size),
    "length": lambda _, value: scalar(max(value.shape) if matrix(value).size else 0),
    "isempty": lambda _, value: np.array([[not matrix(value).size]]),
}
_FUNCTIONS: dict[str, Callable[..., Value]] = _MEASURES | {
    **matpower.FUNCTIONS,
    "zeros": partial(_filled, 0.0),
    "ones": partial(_filled, 1.0),
    "repmat": _repeated,
    "horzcat": lambda meter, *parts: concatenate([parts], [0], meter),
    "vertcat": lambda meter, *parts: concatenate([[p] for p in parts], [0] * len(parts), meter),
    "mod": _modulo,
    "find": _find,
    "ismember": lambda _, values, members: np.isin(matrix(values), matrix(members)),
    "sum": partial(_reduced, np.add),
    "mean": _mean,
    "any": partial(_tested, np.logical_or),
    "all": partial(_tested, np.logical_and),
    "min": partial(_extreme, np.fmin),
    "max": partial(_extreme, np.fmax),
    "struct": _struct,
    "rmfield": _without_field,
    "isfield": _has_field,
    "strcmp": _same_text,
}
