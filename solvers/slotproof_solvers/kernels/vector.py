"""The innermost step of the lane search, as vector instructions.

numba would vectorise the plain loop too, but behind run-time tests for overlapping arrays that cost more
than the step itself. LLVM maps these vectors to whatever the processor has.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from slotproof_solvers.kernels.base import Floats

VECTOR = 16
FAR = 1e30
COST, MET, VIA = range(3)
"""What is known of the best path to a node: its cost, the price on its last edge, and that edge."""


def aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape))
    spare = np.zeros(size + VECTOR, np.float32)
    skip = -spare.ctypes.data % spare[:VECTOR].nbytes // spare.itemsize
    return spare[skip : skip + size].reshape(shape)


def _emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
    floats, whole = ir.VectorType(ir.FloatType(), VECTOR), ir.IntType(32)
    paths, prices = (context.make_array(signature.args[n])(context, builder, values[n]).data for n in (0, 1))
    tail, head, row, fee, edge, fresh = values[2:]

    def address(data: Any, index: Any, field: int) -> Any:
        offset = builder.mul(builder.add(index, index.type(field)), index.type(VECTOR))
        return builder.bitcast(builder.gep(data, [offset]), floats.as_pointer())

    def load(data: Any, index: Any, field: int = 0) -> Any:
        return builder.load(address(data, index, field), align=4)

    def splat(value: Any) -> Any:
        one = builder.insert_element(floats(None), value, whole(0))
        return builder.shuffle_vector(one, one, ir.VectorType(whole, VECTOR)(None))

    price = load(prices, row)
    paid = builder.select(builder.fcmp_ordered("==", price, load(paths, tail, MET)), floats(None), price)
    offer = builder.fadd(builder.fadd(load(paths, tail, COST), splat(fee)), paid)
    old = [load(paths, head, field) for field in (COST, MET, VIA)]
    better = builder.fcmp_ordered("<", offer, builder.select(fresh, splat(fee.type(FAR)), old[COST]))
    for field, new in ((COST, offer), (MET, price), (VIA, splat(edge))):
        builder.store(builder.select(better, new, old[field]), address(paths, head, field), align=4)


def _relax(
    _: Any, paths: Any, prices: Any, tail: Any, head: Any, row: Any, fee: Any, edge: Any, fresh: Any
) -> Any:
    """Extend the paths at `tail` by an edge, and keep those that beat the ones at `head`, in 16 lanes.

    `tail`, `head` and `row` count vectors from the start of their array. A `fresh` head has no paths yet.
    Weights have random fractions, so the same price twice running is one owner, and is paid once.
    """
    index, real = types.int64, types.float32
    return types.void(paths, prices, index, index, index, real, real, types.boolean), _emit


relax = intrinsic(_relax)
