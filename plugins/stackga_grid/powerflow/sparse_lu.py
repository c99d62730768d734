"""LU factors of a sparse matrix of 2 × 2 blocks. The order and the fill are found once a grid.

A block holds one row's two equations by another row's two unknowns, so the pattern is that of the
admittance matrix, whichever generators are at their limits.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from stackga.arrays import Floats, Ints
from stackga_grid.powerflow.arrays import Indices, System, inner

_SMALLEST_PIVOT = 1e-11
"""Relative to its block. The Jacobian is singular at the nose, and must be solved with there."""


def eliminate(matrix: sparse.csr_array) -> tuple[Ints, sparse.csr_array]:
    """The place of each row in a minimum-degree order, and the factors' pattern in that order."""
    ones = sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)
    links = ones + ones.T
    # Nothing cancels in the factors of a Laplacian, so they show all the fill.
    laplacian = sparse.diags_array(links.sum(axis=1) + 1e-6) - links
    factors = splu(
        laplacian.tocsc(),
        "MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        relax=1,
        panel_size=1,
        options={"SymmetricMode": True},
    )
    pattern = (abs(factors.L) + abs(factors.L.T)).tocsr()
    pattern.sort_indices()
    return factors.perm_c.astype(np.int64), pattern


@inner
def factorise(system: System, blocks: Floats, entry_of_column: Indices) -> None:
    """In place, with the pivots inverted."""
    starts, diagonal, columns = system.starts, system.diagonal, system.columns
    for row in range(len(diagonal)):
        for at in range(starts[row], starts[row + 1]):
            entry_of_column[columns[at]] = at
        for at in range(starts[row], diagonal[row]):
            above = columns[at]
            pivot = diagonal[above]
            a = blocks[at, 0] * blocks[pivot, 0] + blocks[at, 1] * blocks[pivot, 2]
            b = blocks[at, 0] * blocks[pivot, 1] + blocks[at, 1] * blocks[pivot, 3]
            c = blocks[at, 2] * blocks[pivot, 0] + blocks[at, 3] * blocks[pivot, 2]
            d = blocks[at, 2] * blocks[pivot, 1] + blocks[at, 3] * blocks[pivot, 3]
            blocks[at, 0], blocks[at, 1], blocks[at, 2], blocks[at, 3] = a, b, c, d
            for of in range(pivot + 1, starts[above + 1]):
                to = entry_of_column[columns[of]]
                e, f, g, h = blocks[of, 0], blocks[of, 1], blocks[of, 2], blocks[of, 3]
                blocks[to, 0] -= a * e + b * g
                blocks[to, 1] -= a * f + b * h
                blocks[to, 2] -= c * e + d * g
                blocks[to, 3] -= c * f + d * h
        pivot = diagonal[row]
        a, b, c, d = blocks[pivot, 0], blocks[pivot, 1], blocks[pivot, 2], blocks[pivot, 3]
        size = abs(a) + abs(b) + abs(c) + abs(d)
        if abs(a * d - b * c) < _SMALLEST_PIVOT * size * size:
            a, d = a + _SMALLEST_PIVOT * size, d + _SMALLEST_PIVOT * size
        scale = 1 / (a * d - b * c)
        blocks[pivot, 0], blocks[pivot, 1] = d * scale, -b * scale
        blocks[pivot, 2], blocks[pivot, 3] = -c * scale, a * scale


@inner
def solve(system: System, blocks: Floats, sides: Floats) -> None:
    """In place, for two right-hand sides: columns 0 and 1 of ``sides``, and columns 2 and 3."""
    starts, diagonal = system.starts, system.diagonal
    for row in range(len(diagonal)):
        w, x, y, z = _remainder(system, blocks, sides, row, starts[row], diagonal[row])
        sides[row, 0], sides[row, 1], sides[row, 2], sides[row, 3] = w, x, y, z
    for row in range(len(diagonal) - 1, -1, -1):
        pivot = diagonal[row]
        w, x, y, z = _remainder(system, blocks, sides, row, np.uint32(pivot + 1), starts[row + 1])
        a, b, c, d = blocks[pivot, 0], blocks[pivot, 1], blocks[pivot, 2], blocks[pivot, 3]
        sides[row, 0], sides[row, 1] = a * w + b * x, c * w + d * x
        sides[row, 2], sides[row, 3] = a * y + b * z, c * y + d * z


@inner
def _remainder(
    system: System, blocks: Floats, sides: Floats, row: int, first: np.uint32, end: np.uint32
) -> tuple[float, float, float, float]:
    """A row's sides, less what these of its entries contribute."""
    w, x, y, z = sides[row, 0], sides[row, 1], sides[row, 2], sides[row, 3]
    for at in range(first, end):
        known = system.columns[at]
        a, b, c, d = blocks[at, 0], blocks[at, 1], blocks[at, 2], blocks[at, 3]
        w -= a * sides[known, 0] + b * sides[known, 1]
        x -= c * sides[known, 0] + d * sides[known, 1]
        y -= a * sides[known, 2] + b * sides[known, 3]
        z -= c * sides[known, 2] + d * sides[known, 3]
    return w, x, y, z
