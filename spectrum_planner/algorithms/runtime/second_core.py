"""Compile the largest kernel in another process, while this one compiles those that it needs first.

Numba compiles one function at a time in a process. The other process leaves its work in the cache.
"""

import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Errand:
    """The Python module that compiles these kernels when it is run with these words."""

    kernels: Sequence[str]
    module: str
    words: Sequence[str]
    process: "subprocess.Popen[bytes] | None" = None


_errand: ContextVar[Errand | None] = ContextVar("errand", default=None)


@contextmanager
def expecting(errand: Errand | None) -> Iterator[None]:
    """Run the errand if any other kernel must be compiled inside this block. It never outlives the block."""
    token = _errand.set(errand)
    try:
        yield
    finally:
        _errand.reset(token)
        if errand and errand.process:
            errand.process.kill()
            errand.process.wait()


def at_work_on(kernel: str) -> "subprocess.Popen[bytes] | None":
    """Say that a kernel is missing. Returns the process that is compiling it, if there is one."""
    errand = _errand.get()
    if errand is None or kernel in errand.kernels:
        return errand.process if errand else None
    if errand.process is None:
        # If it fails, the kernels are simply compiled here. With -P the current folder hides no package.
        with suppress(OSError):
            errand.process = subprocess.Popen(
                [sys.executable, "-P", "-m", errand.module, *errand.words],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
    return None
