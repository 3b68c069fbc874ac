"""How kernels are compiled and cached.

Numba notices a change only in the file of a cached function, not in the files that it calls, and by
default it caches beside the source, which may be read-only. So the cache lives in the user's cache
folder, under a hash of every algorithm's source.
"""

import hashlib
import os
import re
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import SupportsInt, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable

from spectrum_planner.algorithms.runtime.budget import COMPILING, Budget, NotCompiled
from spectrum_planner.algorithms.runtime.numba_internals import (
    INNER_OPTIONS,
    ArgumentTypes,
    Function,
    Kernel,
    Reference,
    as_kernel,
    compile_kernel,
    is_cached,
    loaded_signatures,
)
from spectrum_planner.algorithms.runtime.second_core import process_compiling
from spectrum_planner.folders import try_writing_in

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

        return function

    return decorate


def view(function: Function) -> Function:
    """Like `inner`, for a function that returns a slice. With no reference counts, that must be inlined."""
    return cast(Function, numba.njit(inline="always")(function))


def kernel(function: Function) -> Function:
    """Compile and cache a function that Python calls. It runs without the interpreter lock."""
    return as_kernel(function, _cache_folder())


def is_ready(entry: Kernel, arguments: tuple[object, ...]) -> bool:
    """Whether a kernel is loaded or cached for such arguments, on this processor and from this path."""
    signature = tuple(map(numba.typeof, arguments))
    return signature in loaded_signatures(entry) or is_cached(entry, signature)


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
            other = process_compiling(entry.__name__) if _cache_folder() else None
            while other and other.poll() is None and not budget.clock.interrupted:
                time.sleep(0.05)
        compiler = threading.Thread(target=_compile, args=(entry, signature), name=COMPILING, daemon=True)
        compiler.start()
        while compiler.is_alive() and not budget.clock.interrupted:
            compiler.join(0.05)
    return not compiler.is_alive()


def call(entry: Callable[..., Result], arguments: tuple[object, ...], budget: Budget) -> Result:
    """Run a kernel that has one signature, once it is prepared. Raises NotCompiled if Ctrl-C came first."""
    if not (loaded_signatures(entry) or prepare(entry, arguments, budget)):
        raise NotCompiled
    return entry(*arguments)


def _compile(entry: Kernel, signature: ArgumentTypes) -> None:
    try:
        compile_kernel(entry, signature)
    except Exception:
        # A full disk or a damaged cache file must not stop the run. A real fault comes back at once.
        for file in Path(_cache_folder()).glob(f"*/*.{entry.__name__}-*.nb?") if _cache_folder() else ():
            with suppress(OSError):
                file.unlink()
        compile_kernel(entry, signature, use_cache=False)


@cache
def _cache_folder() -> str:
    """The folder for this version's compiled kernels. Empty if none is writable; every run then compiles."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__}".encode())
    here = Path(__file__).parents[1]
    others = [here.parent / name for name in ("problem/arrays.py", "routing/receiver.py")]
    for source in [*sorted(here.rglob("*.py")), *others]:
        if re.search(rb"runtime.compiling import|numba|NamedTuple", code := source.read_bytes()):
            digest.update(code)
    named = (os.environ.get(name) for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"))
    for base in filter(os.path.isabs, [*filter(None, named), os.path.expanduser("~/.cache")]):
        folder = Path(base, "spectrum-planner", digest.hexdigest()[:16])
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            try_writing_in(folder)
            return str(folder)
    return ""
