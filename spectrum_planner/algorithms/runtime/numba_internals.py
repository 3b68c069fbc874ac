"""Every use of numba's private parts and of llvmlite, which a new release of numba may move.

They serve four ends: compiling faster, looking into the cache, counting bits in one instruction, and passing a
named tuple as one pointer. `tests/algorithms/runtime/test_numba_internals.py` tries each of them.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy as np
from llvmlite.ir import IRBuilder, Value
from numba import extending, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_machinery import PassManager
from numba.core.datamodel.manager import DataModelManager
from numba.core.serialize import dumps
from numba.core.typing import Signature
from numba.core.typing.templates import AttributeTemplate

from spectrum_planner.algorithms.runtime import kernel_cache
from spectrum_planner.algorithms.runtime.fingerprint import describe

Function = TypeVar("Function", bound=Callable[..., object])
Kernel = Callable[..., object]
ArgumentTypes = tuple[types.Type, ...]
intrinsic: Any = extending.intrinsic
_SOURCE = hashlib.sha256(Path(__file__).read_bytes()).hexdigest()
# The environment variables that change what numba makes of a function.
_SETTINGS = ("NUMBA_OPT", "NUMBA_BOUNDSCHECK", "NUMBA_DEBUGINFO", "NUMBA_LOOP_", "NUMBA_SLP_")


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


class _Cache(NullCache):
    """Numba's own cache notices a change only in the kernel's file, and ties the kernel to that file's path."""

    def __init__(self, function: Kernel) -> None:
        self._function = function

    @cached_property
    def _code(self) -> str:
        return "\n".join(describe(self._function, set()))

    def file_name(self, signature: ArgumentTypes, context: BaseContext) -> str:
        settings = sorted(each for each in os.environ.items() if each[0].startswith(_SETTINGS))
        tools = (sys.version, numba.__version__, llvmlite.__version__, np.__version__, settings, _SOURCE)
        parts = (tools, context.codegen().magic_tuple(), self._code, [*map(_layout, signature)])
        return f"{self._function.__name__}-{hashlib.sha256(repr(parts).encode()).hexdigest()[:24]}.kernel"

    def load_overload(self, signature: ArgumentTypes, context: BaseContext) -> CompileResult | None:
        context.refresh()
        content = kernel_cache.read(self.file_name(signature, context))
        return CompileResult._rebuild(context, *pickle.loads(content)) if content else None

    def save_overload(self, signature: ArgumentTypes, compiled: CompileResult) -> None:
        if not compiled.library.has_dynamic_globals:  # Those are addresses in this process.
            kernel_cache.write(self.file_name(signature, compiled.target_context), dumps(compiled._reduce()))


def _layout(of: Any) -> object:
    """A type in full. Numba's name for a named tuple leaves out the names of its fields."""
    if not isinstance(of, types.BaseTuple):
        return str(of)
    return repr(getattr(of, "instance_class", None)), getattr(of, "fields", None), [*map(_layout, of.types)]


def as_kernel(function: Function) -> Function:
    """A cached function that Python calls without the interpreter lock."""
    dispatcher: Any = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def loaded_signatures(kernel: Kernel) -> list[ArgumentTypes]:
    return cast(Any, kernel).signatures


def cache_file_name(kernel: Kernel, signature: ArgumentTypes) -> str:
    dispatcher: Any = kernel
    return dispatcher._cache.file_name(signature, dispatcher.targetctx)


def compile_kernel(kernel: Kernel, signature: ArgumentTypes) -> None:
    cast(Any, kernel).compile(signature)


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
