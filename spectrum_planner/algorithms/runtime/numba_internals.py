"""Every use of numba's private parts and of llvmlite, which a new release of numba may move.

They serve four ends: compiling faster, looking into the cache, counting bits in one instruction, and passing a
named tuple as one pointer. `tests/algorithms/runtime/test_numba_internals.py` tries each of them.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

import numba
from llvmlite.ir import IRBuilder, Value
from numba import extending, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import PassManager
from numba.core.datamodel.manager import DataModelManager
from numba.core.typing import Signature
from numba.core.typing.templates import AttributeTemplate

Function = TypeVar("Function", bound=Callable[..., object])
Kernel = Callable[..., object]
ArgumentTypes = tuple[types.Type, ...]
intrinsic: Any = extending.intrinsic


class _LinkOnlyLibrary(JITCodeLibrary):
    """Numba optimises each function, and again inside every caller. Doing it only once, in the kernel, saves a
    third of the time to compile."""

    def _optimize_final_module(self) -> None:
        pass


class _InnerCompiler(Compiler):
    def define_pipelines(self) -> list[PassManager]:
        state = self.state
        state.library = _LinkOnlyLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()


# With `_nrt` off, compiled code counts no references to arrays, and so can allocate none.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
INNER_OPTIONS: Any = {**_OPTIONS, "pipeline_class": _InnerCompiler, "forceinline": True}


def as_kernel(function: Function, cache_folder: str) -> Function:
    """A function that Python calls without the interpreter lock. It is cached in this folder, if one is named."""
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, cache_folder
    try:
        return cast(Function, numba.njit(nogil=True, cache=bool(cache_folder), **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = before


def loaded_signatures(kernel: Kernel) -> list[ArgumentTypes]:
    return cast(Any, kernel).signatures


def is_cached(kernel: Kernel, signature: ArgumentTypes) -> bool:
    """Whether the cache holds the kernel, for this processor and this source file."""
    dispatcher: Any = kernel
    try:
        key = dispatcher._cache._index_key(signature, dispatcher.targetctx.codegen())
        return key in dispatcher._cache._cache_file._load_index()
    except Exception:  # There is no cache, or it is damaged.
        return False


def compile_kernel(kernel: Kernel, signature: ArgumentTypes, use_cache: bool = True) -> None:
    dispatcher: Any = kernel
    if not use_cache:
        dispatcher._cache.disable()
    dispatcher.compile(signature)


def _bit_count(instruction: Callable[[IRBuilder, Value, Value], Value]) -> Callable[..., int]:
    """A compiled function of a 64-bit word. The `instruction` gets the word, and a flag that is false."""

    @intrinsic
    def count(_: object, word: types.Type) -> tuple[Signature, Callable[..., Value]]:
        def emit(context: BaseContext, builder: IRBuilder, _: Signature, arguments: Sequence[Value]) -> Value:
            return instruction(builder, arguments[0], context.get_constant(types.boolean, False))

        return types.int64(types.uint64), emit

    return count


trailing_zeros = _bit_count(IRBuilder.cttz)
leading_zeros = _bit_count(IRBuilder.ctlz)
ones = _bit_count(lambda builder, word, _: builder.ctpop(word))


class Reference(types.Type):
    """The type of a pointer to a named tuple.

    Numba passes a tuple of arrays as hundreds of separate values, at every call, which is slow to
    compile. Once the calls are inlined the pointer disappears, so the machine code is the same.
    """

    def __init__(self, target: types.NamedTuple) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__name__})")

    def lacks(self, field: str) -> bool:
        """Whether this field of the tuple is None."""
        return self.target.types[self.target.fields.index(field)] == types.none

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

    def emit(context: BaseContext, builder: IRBuilder, _: Signature, arguments: Sequence[Value]) -> Value:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(value)(value), emit
