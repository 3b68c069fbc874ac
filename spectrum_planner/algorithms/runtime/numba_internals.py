"""Every use of numba's private parts and of llvmlite, which a new release of numba may move.

They serve four ends: compiling faster, caching each kernel by what it uses, counting bits in one instruction,
and passing a named tuple as one pointer. `tests/algorithms/runtime/test_numba_internals.py` tries each of them.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast

import llvmlite
import llvmlite.binding as llvm
import numba
import numpy as np
from llvmlite.ir import IRBuilder, Value
from numba import extending, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.datamodel.manager import DataModelManager
from numba.core.ir import Expr, Var
from numba.core.lowering import Lower
from numba.core.serialize import dumps
from numba.core.typed_passes import NativeLowering, NopythonTypeInference
from numba.core.typing import Signature
from numba.core.typing.templates import AttributeTemplate
from numba.np.arrayobj import fix_integer_index, load_item, store_item

from spectrum_planner.algorithms.runtime import kernel_cache
from spectrum_planner.algorithms.runtime.fingerprint import describe

Function = TypeVar("Function", bound=Callable[..., object])
Kernel = Callable[..., object]
ArgumentTypes = tuple[types.Type, ...]
intrinsic: Any = extending.intrinsic
_SOURCE = hashlib.sha256(Path(__file__).read_bytes()).hexdigest()
# The environment variables that change what numba makes of a function.
_SETTINGS = ("NUMBA_OPT", "NUMBA_BOUNDSCHECK", "NUMBA_DEBUGINFO")
# They are for comprehensions, `with` and sums of whole arrays. No kernel has those, since they allocate.
_NEEDLESS_PASSES = ("inline_closure_likes", "with_lifting", "nopython_rewrites")
_CALLED_BY_PYTHON = "_ZN7cpython"  # How the name of a kernel's wrapper begins.


class _InnerLibrary(JITCodeLibrary):
    """Holds an inner function as it was lowered.

    Numba would link it with all that it calls, optimise it and make machine code of it, and then do all of that
    again in each caller. Here only the kernel does so.
    """

    def _optimize_functions(self, _: llvm.ModuleRef) -> None:
        pass

    def finalize(self) -> None:
        self._finalized = True


class _KernelLibrary(JITCodeLibrary):
    """Links a kernel with every inner function that it reaches, and optimises the whole once."""

    has_long_loops = True

    def _optimize_functions(self, _: llvm.ModuleRef) -> None:
        pass

    def finalize(self) -> None:
        # The linker takes only what is already called for, so callers go first.
        self._linking_libraries = [*reversed(_callees_first(self, {}))]
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not (function.is_declaration or function.name.startswith(_CALLED_BY_PYTHON)):
                function.linkage = "internal"
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_unrolling = tuning.loop_interleaving = tuning.loop_vectorization = self.has_long_loops
        tuning.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


def _callees_first(caller: JITCodeLibrary, found: dict[JITCodeLibrary, None]) -> dict[JITCodeLibrary, None]:
    for library in caller._linking_libraries:
        if library not in found:
            _callees_first(library, found)[library] = None
    return found


class _Lower(Lower):
    """Makes less LLVM code of a function. Numba copies an array's whole header to reach one element."""

    def delvar(self, name: str) -> None:
        """No references are counted, so there is nothing to release."""

    def lower_getitem(self, result: types.Type, expression: Expr, array: Var, index: Var, call: Any) -> Value:
        if (pointer := self._element(array, index)) is None:
            return super().lower_getitem(result, expression, array, index, call)
        element = load_item(self.context, self.builder, call.args[0], pointer)
        return self.context.cast(self.builder, element, call.return_type, result)

    def lower_setitem(self, array: Var, index: Var, value: Var, call: Any) -> None:
        if (pointer := self._element(array, index)) is None:
            super().lower_setitem(array, index, value, call)
        else:
            element = self._cast_var(value, call.args[0].dtype)
            store_item(self.context, self.builder, call.args[0], element, pointer)

    def _element(self, array: Var, index: Var) -> Value | None:
        """A pointer to `array[index]`. None unless that is one element, and no bounds are to be checked."""
        context, builder = self.context, self.builder
        array_type, index_type = self.typeof(array.name), self.typeof(index.name)
        is_tuple = isinstance(index_type, types.BaseTuple)
        kinds = index_type.types if is_tuple else [index_type]
        is_element = isinstance(array_type, types.Array) and len(kinds) == array_type.ndim
        if (
            not is_element
            or context.enable_boundscheck
            or not all(isinstance(k, types.Integer) for k in kinds)
        ):
            return None
        field = partial(context.data_model_manager[array_type].get, builder, self.loadvar(array.name))
        shape, strides = (cgutils.unpack_tuple(builder, field(name)) for name in ("shape", "strides"))
        given = (
            cgutils.unpack_tuple(builder, self.loadvar(index.name))
            if is_tuple
            else [self.loadvar(index.name)]
        )
        indices = [fix_integer_index(context, builder, *each) for each in zip(kinds, given, shape)]
        return cgutils.get_item_pointer2(
            context, builder, field("data"), shape, strides, array_type.layout, indices
        )


@register_pass(mutates_CFG=True, analysis_only=False)
class _KernelLowering(NativeLowering):
    _name = "spectrum_planner_kernel_lowering"
    lowering_class = _Lower


@register_pass(mutates_CFG=True, analysis_only=False)
class _InnerLowering(_KernelLowering):
    _name = "spectrum_planner_inner_lowering"

    def run_pass(self, state: Any) -> bool:
        state.flags.no_compile = True
        super().run_pass(state)
        # Numba knows a compiled function by its entry point. This one has none, so any built-in of its own will do.
        state.cr = state.cr._replace(cfunc=state.library.__sizeof__)
        state.targetctx.insert_user_function(state.cr.cfunc, state.cr.fndesc, [state.library])
        return True


class _RememberingTypes:
    """A typing context that resolves each call once. Numba tries every overload of `+` again at each sum."""

    _known: ClassVar[dict[object, Signature | None]] = {}

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> object:
        return getattr(self._context, name)

    def resolve_function_type(
        self, function: object, arguments: ArgumentTypes, named: Any
    ) -> Signature | None:
        call = (function, tuple(arguments), tuple(dict(named).items()))
        if self._known.get(call) is None:
            self._known[call] = self._context.resolve_function_type(function, arguments, named)
        return self._known[call]


@register_pass(mutates_CFG=True, analysis_only=False)
class _TypeInference(NopythonTypeInference):
    _name = "spectrum_planner_type_inference"

    def run_pass(self, state: Any) -> bool:
        usual = state.typingctx, state.targetctx
        # Numba lets a function return a slice only if references are counted. Ours outlive the kernel anyway.
        state.typingctx, state.targetctx = _RememberingTypes(usual[0]), usual[1].subtarget(enable_nrt=True)
        try:
            return super().run_pass(state)
        finally:
            state.typingctx, state.targetctx = usual


class _KernelCompiler(Compiler):
    library: type[JITCodeLibrary] = _KernelLibrary
    lowering = _KernelLowering

    def define_pipelines(self) -> list[PassManager]:
        state = self.state
        state.library = self.library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        state.library.has_long_loops = not hasattr(state.func_id.func, "short_loops")
        (pipeline,) = super().define_pipelines()
        ours = {NativeLowering: self.lowering, NopythonTypeInference: _TypeInference}
        needed = [(step, text) for step, text in pipeline.passes if step.name() not in _NEEDLESS_PASSES]
        pipeline.passes = [(ours.get(step, step), text) for step, text in needed]
        return [pipeline]


class _InnerCompiler(_KernelCompiler):
    library, lowering = _InnerLibrary, _InnerLowering


# With `_nrt` off, compiled code counts no references to arrays, and so can allocate none.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INNER_OPTIONS: Any = {**_OPTIONS, "pipeline_class": _InnerCompiler, "forceinline": True}


class _Cache(NullCache):
    """Numba's own cache notices a change only in the kernel's file, and ties the kernel to that file's path."""

    def __init__(self, function: Kernel) -> None:
        self._function = function

    @cached_property
    def _code(self) -> str:
        return "\n".join(describe(self._function, set()))

    def file_name(self, signature: ArgumentTypes, context: Any) -> str:
        settings = sorted(each for each in os.environ.items() if each[0].startswith(_SETTINGS))
        tools = (sys.version, numba.__version__, llvmlite.__version__, np.__version__, settings, _SOURCE)
        parts = (tools, context.codegen().magic_tuple(), self._code, [*map(_layout, signature)])
        return f"{self._function.__name__}-{hashlib.sha256(repr(parts).encode()).hexdigest()[:24]}.kernel"

    def load_overload(self, signature: ArgumentTypes, context: BaseContext) -> CompileResult | None:
        context.refresh()
        content = kernel_cache.read(self.file_name(signature, context))
        return CompileResult._rebuild(context, *pickle.loads(content)) if content else None

    def save_overload(self, signature: ArgumentTypes, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # Those are addresses in this process.
            kernel_cache.write(self.file_name(signature, compiled.target_context), dumps(compiled._reduce()))


def _layout(of: Any) -> object:
    """A type in full. Numba's name for a named tuple leaves out the names of its fields."""
    if not isinstance(of, types.BaseTuple):
        return str(of)
    members: Any = of
    return repr(getattr(of, "instance_class", None)), getattr(of, "fields", None), [*map(_layout, members)]


def as_kernel(function: Function) -> Function:
    """A cached function that Python calls without the interpreter lock."""
    dispatcher: Any = numba.njit(nogil=True, pipeline_class=_KernelCompiler, **_OPTIONS)(function)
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
