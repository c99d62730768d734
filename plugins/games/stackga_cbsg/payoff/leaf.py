"""The last levels of the outcome tree, summed with vector instructions.

Numba's loop vectoriser keeps the running maxima in memory. Spelling the loop out in LLVM's
portable vector type keeps them in registers, at whatever width the processor has, and fixes the
order of the sum so that it rounds alike on every processor.

Numba's cache watches only tree.py, so a change here needs a change there too.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANE_BITS = 5
LANES = 1 << LANE_BITS
"""Outcomes in one vector."""
BLOCK_BITS = 4
BLOCKS = 1 << BLOCK_BITS
"""Vectors in one leaf."""
WIDTH = LANES + BLOCKS

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


@intrinsic
def leaf_mean(
    _: Any, tables: Any, chances: Any, rows: Any, values: Any, count: Any, blocks: Any, floor: Any
) -> Any:
    """The mean over a leaf's outcomes of the largest row, clipped to [floor, 1].

    In lane ``l`` of block ``b``, the ``i``-th of ``count`` rows is worth ``values[i]`` plus
    ``tables[rows[i], l]`` plus ``tables[rows[i], LANES + b]``, and the outcome's probability is
    ``chances[l] * chances[LANES + b]``.
    """
    signature = types.float64(tables, chances, rows, values, types.intp, types.intp, types.float64)
    return signature, _emit


def _emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    tables, chances, rows, values = (
        context.make_array(kind)(context, builder, array).data
        for kind, array in zip(signature.args[:4], arguments[:4], strict=True)
    )
    count, blocks, floor = arguments[4:]

    def scalar(pointer: Any, index: Any) -> Any:
        return builder.load(builder.gep(pointer, [index]))

    def vector(pointer: Any) -> Any:
        return builder.load(builder.bitcast(pointer, _VECTOR.as_pointer()), align=8, typ=_VECTOR)

    def pick(comparison: str, left: Any, right: Any) -> Any:
        return builder.select(builder.fcmp_ordered(comparison, left, right), left, right)

    total = cgutils.alloca_once_value(builder, _VECTOR([0.0] * LANES))
    largest = cgutils.alloca_once(builder, _VECTOR)
    with cgutils.for_range(builder, blocks) as block:
        column = builder.add(block.index, count.type(LANES))
        builder.store(_spread(builder, floor), largest)
        with cgutils.for_range(builder, count) as row:
            table = builder.gep(tables, [builder.mul(scalar(rows, row.index), count.type(WIDTH))])
            offset = builder.fadd(scalar(values, row.index), scalar(table, column))
            stress = builder.fadd(_spread(builder, offset), vector(table))
            builder.store(pick(">", builder.load(largest), stress), largest)
        clipped = pick("<", builder.load(largest), _VECTOR([1.0] * LANES))
        weighted = builder.fmul(clipped, _spread(builder, scalar(chances, column)))
        builder.store(builder.fadd(builder.load(total), weighted), total)
    return _sum_lanes(builder, builder.fmul(builder.load(total), vector(chances)))


def _shuffle(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(lanes))(lanes))


def _spread(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * LANES)


def _sum_lanes(builder: Any, vector: Any) -> Any:
    while vector.type.count > 1:
        lanes = list(range(vector.type.count))
        half = len(lanes) // 2
        vector = builder.fadd(
            _shuffle(builder, vector, lanes[:half]), _shuffle(builder, vector, lanes[half:])
        )
    return builder.extract_element(vector, ir.IntType(32)(0))
