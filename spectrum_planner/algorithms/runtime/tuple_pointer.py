"""Pass a named tuple between compiled functions as one pointer.

Numba passes a tuple of arrays as hundreds of separate values, at every call, which is slow to
compile. Once the calls are inlined the pointer disappears, so the machine code is the same.
"""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite.ir import IRBuilder, Value
from numba import extending, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel.manager import DataModelManager
from numba.core.typing import Signature
from numba.core.typing.templates import AttributeTemplate

intrinsic: Any = extending.intrinsic


class Reference(types.Type):
    def __init__(self, target: types.NamedTuple) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__name__})")

    @property
    def key(self) -> types.NamedTuple:
        return self.target


@extending.register_model(Reference)
class _Pointer(extending.models.PrimitiveModel):
    def __init__(self, models: DataModelManager, reference: Reference) -> None:
        super().__init__(models, reference, models.lookup(reference.target).get_value_type().as_pointer())


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> types.Type:  # type: ignore[override]
        return reference.target.types[reference.target.fields.index(name)]


@extending.lower_getattr_generic(Reference)
def _load_field(_: BaseContext, builder: IRBuilder, reference: Reference, pointer: Value, name: str) -> Value:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))


@intrinsic
def by_reference(_: object, value: types.NamedTuple) -> tuple[Signature, Callable[..., Value]]:
    """A pointer to a named tuple, with the same fields. It is valid until the calling function returns."""

    def emit(
        context: BaseContext, builder: IRBuilder, signature: Signature, arguments: Sequence[Value]
    ) -> Value:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(value)(value), emit
