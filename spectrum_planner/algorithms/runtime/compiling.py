"""How functions are marked for compiling, and how a kernel is made ready to run."""

import threading
import time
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
from spectrum_planner.algorithms.runtime.second_core import process_compiling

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
    """Compile or load a kernel with the clock stopped, and say so if it must be compiled.

    Returns whether the kernel is ready. After Ctrl-C it returns at once, so the kernel may not be.
    """
    signature = tuple(map(numba.typeof, arguments))
    if signature in loaded_signatures(entry) or budget.clock.interrupted:
        return signature in loaded_signatures(entry)
    with budget.clock.paused():
        if not is_ready(entry, arguments):
            budget.report(COMPILING)
            other = process_compiling(entry.__name__) if kernel_cache.writable_folder() else None
            while other and other.poll() is None and not budget.clock.interrupted:
                time.sleep(0.05)
        compiler = threading.Thread(
            target=compile_kernel, args=(entry, signature), name=COMPILING, daemon=True
        )
        compiler.start()
        while compiler.is_alive() and not budget.clock.interrupted:
            compiler.join(0.05)
    return not compiler.is_alive()


def call(entry: Callable[..., Result], arguments: tuple[object, ...], budget: Budget) -> Result:
    """Run a kernel that has one signature, once it is prepared. Raises NotCompiled if Ctrl-C came first."""
    if not (loaded_signatures(entry) or prepare(entry, arguments, budget)):
        raise NotCompiled
    return entry(*arguments)
