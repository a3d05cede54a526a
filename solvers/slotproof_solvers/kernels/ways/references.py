"""Named tuples by reference, within a kernel.

numba passes a tuple of arrays as seven or more numbers for each array. With a hundred arrays, and steps that
call steps, compiling then takes most of a minute. A reference is one pointer, and has the tuple's attributes.
"""

from collections.abc import Callable
from typing import Any, cast

from numba.core import cgutils, types
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, models, register_model


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.target

    def member(self, name: str) -> Any:
        """The type of an attribute. A tuple within the tuple is again a reference."""
        member = self.target[self.target.fields.index(name)]
        return _Reference(member) if isinstance(member, types.BaseNamedTuple) else member


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.member(name) if name in reference.target.fields else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _attribute_code(_: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    member = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    return member if isinstance(reference.member(name), _Reference) else builder.load(member)


def _store(builder: Any, value: Any, pointer: Any) -> None:
    """Store a structure number by number. LLVM takes very long over a large one that is stored whole."""
    if not hasattr(value.type, "elements"):
        builder.store(value, pointer)
        return
    for place in range(len(value.type.elements)):
        _store(builder, builder.extract_value(value, place), cgutils.gep_inbounds(builder, pointer, 0, place))


def _reference_code(_: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = cgutils.alloca_once(builder, arguments[0].type)
        _store(builder, arguments[0], pointer)
        return pointer

    return _Reference(target)(target), generate


by_reference = cast(Callable[[Any], Any], intrinsic(_reference_code))
"""A reference to a named tuple, which lasts until the kernel that takes it returns."""
