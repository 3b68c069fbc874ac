"""How functions are marked for compiling, and how a kernel is made ready to run."""

import threading
from collections.abc import Callable
from typing import SupportsInt, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable

from spectrum_planner.algorithms.runtime import kernel_cache
from spectrum_planner.algorithms.runtime.budget import COMPILING, Budget, NotCompiled
from spectrum_planner.algorithms.runtime.numba_internals import (
    INNER_OPTIONS,
    Function,
    Kernel,
    Reference,
    as_kernel,
    cache_file_name,
    compile_kernel,
    loaded_signatures,
)
from spectrum_planner.algorithms.runtime.second_core import free_second_core, share_compiling

Result = TypeVar("Result")
signed: Callable[[SupportsInt], int] = np.int64  # type: ignore[assignment]


def inner(function: Function) -> Function:
    """Mark a function that only compiled code calls. It must allocate nothing, as it counts no references."""
    return cast(Function, register_jitable(**INNER_OPTIONS)(function))


def only_with(feature: str, otherwise: object = None) -> Callable[[Function], Function]:
    """Like `inner`, for a function that most problems do without. Its first argument is a tuple by reference.

    Where that tuple's field `feature` is None, the function is not compiled, and a call gives `otherwise`.
    """

    def decorate(function: Function) -> Function:
        def absent(*arguments: object) -> object:
            return otherwise

        @overload(function, jit_options=INNER_OPTIONS, strict=False)
        def choose(*arguments: Reference) -> Callable[..., object]:
            return absent if arguments[0].lacks(feature) else function

        vars(function).update(only_with=feature, otherwise=otherwise)  # For the cache to see.
        return function

    return decorate


def short_loops(function: Function) -> Function:
    """Mark a kernel whose loops run over a few links or words. They are then neither unrolled nor vectorised.

    That would double the time to compile a large kernel, and make it no faster. The mark goes below `@kernel`.
    """
    vars(function).update(short_loops=True)
    return function


def kernel(function: Function) -> Function:
    """Compile and cache a function that Python calls. It runs without the interpreter lock."""
    return as_kernel(function)


def is_ready(entry: Kernel, arguments: tuple[object, ...]) -> bool:
    """Whether a kernel is loaded or cached for such arguments, on this processor."""
    signature = tuple(map(numba.typeof, arguments))
    return signature in loaded_signatures(entry) or kernel_cache.holds(cache_file_name(entry, signature))


def prepare(entry: Kernel, arguments: tuple[object, ...], budget: Budget) -> bool:
    """Make a kernel ready for a search on two threads, and the second core too.

    Returns whether the kernel is ready. After Ctrl-C it returns at once, so the kernel may not be.
    """
    is_loaded = _load(entry, arguments, budget)
    free_second_core(budget)
    return is_loaded


def call(entry: Callable[..., Result], arguments: tuple[object, ...], budget: Budget) -> Result:
    """Run a kernel that has one signature, once it is ready. Raises NotCompiled if Ctrl-C came first."""
    if not (loaded_signatures(entry) or _load(entry, arguments, budget)):
        raise NotCompiled
    return entry(*arguments)


def _load(entry: Kernel, arguments: tuple[object, ...], budget: Budget) -> bool:
    """Load a kernel with the clock stopped. If it must first be compiled, say so."""
    signature = tuple(map(numba.typeof, arguments))
    if signature in loaded_signatures(entry) or budget.clock.interrupted:
        return signature in loaded_signatures(entry)
    with budget.clock.paused():
        is_missing = not is_ready(entry, arguments)
    with budget.compiling() if is_missing else budget.clock.paused():
        if is_missing:
            share_compiling(entry.__name__, budget)
        # Compiling aside leaves this thread free to notice Ctrl-C.
        compiler = threading.Thread(
            target=compile_kernel, args=(entry, signature), name=COMPILING, daemon=True
        )
        compiler.start()
        while compiler.is_alive() and not budget.clock.interrupted:
            compiler.join(0.05)
    return not compiler.is_alive()
