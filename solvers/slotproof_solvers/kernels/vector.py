"""The innermost step of the wavelength search, as vector instructions.

numba would vectorise the plain loop too, but behind run-time tests for overlapping arrays that cost more
than the step itself. LLVM maps these vectors to whatever the processor has.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from slotproof_solvers.kernels.base import Floats

VECTOR = 16
FAR = 1e30


def aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape))
    spare = np.zeros(size + VECTOR, np.float32)
    skip = -spare.ctypes.data % spare[:VECTOR].nbytes // spare.itemsize
    return spare[skip : skip + size].reshape(shape)


def _emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
    floats = ir.VectorType(ir.FloatType(), VECTOR)
    whole = ir.IntType(32)
    costs, prices = (context.make_array(signature.args[n])(context, builder, values[n]).data for n in (0, 1))
    before, entry, came, row, fee, first, width = values[2:]

    def address(data: Any, index: Any, shift: Any = None) -> Any:
        offset = builder.add(builder.mul(index, index.type(VECTOR)), shift or index.type(0))
        return builder.bitcast(builder.gep(data, [offset]), floats.as_pointer())

    def load(data: Any, index: Any, shift: Any = None) -> Any:
        return builder.load(address(data, index, shift), align=4)

    def unless_same(price: Any, other: Any, amount: Any) -> Any:
        return builder.select(builder.fcmp_ordered("==", price, other), floats(None), amount)

    def splat(value: Any) -> Any:
        one = builder.insert_element(floats(None), value, whole(0))
        return builder.shuffle_vector(one, one, ir.VectorType(whole, VECTOR)(None))

    price = load(prices, row)
    paid = cgutils.alloca_once_value(builder, unless_same(price, load(prices, came), price))
    with cgutils.for_range(builder, width, start=width.type(1)) as loop:
        price = load(prices, row, loop.index)
        below = load(prices, row, builder.sub(loop.index, width.type(1)))
        more = unless_same(price, below, unless_same(price, load(prices, came, loop.index), price))
        builder.store(builder.fadd(builder.load(paid), more), paid)
    offer = builder.fadd(builder.fadd(load(costs, before), builder.load(paid)), splat(fee))
    old = builder.select(first, offer, load(costs, entry))
    builder.store(
        builder.select(builder.fcmp_ordered("<", offer, old), offer, old), address(costs, entry), align=4
    )


def _relax(
    _: Any,
    costs: Any,
    prices: Any,
    before: Any,
    entry: Any,
    came: Any,
    row: Any,
    fee: Any,
    first: Any,
    width: Any,
) -> Any:
    """For 16 first wavelengths, extend the paths of `before` to `entry`, if this offer is `first` or better.

    `came` and `row` are the prices on those two edges. All four count vectors from the start of their array.
    Weights have random fractions, so the same price on the edge before or the wavelength below is one owner,
    and is paid once.
    """
    index = types.int64
    return types.void(costs, prices, index, index, index, index, types.float32, types.boolean, index), _emit


relax = intrinsic(_relax)
