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
class CompileJob:
    """The Python module that compiles these kernels when it is run with these arguments."""

    kernels: Sequence[str]
    module: str
    arguments: Sequence[str]
    process: "subprocess.Popen[bytes] | None" = None


_job: ContextVar[CompileJob | None] = ContextVar("job", default=None)


@contextmanager
def expecting(job: CompileJob | None) -> Iterator[None]:
    """Start the job if any other kernel must be compiled inside this block. It never outlives the block."""
    token = _job.set(job)
    try:
        yield
    finally:
        _job.reset(token)
        if job and job.process:
            job.process.kill()
            job.process.wait()


def process_compiling(kernel: str) -> "subprocess.Popen[bytes] | None":
    """The process that is compiling this missing kernel, if any. A kernel that is not the job's starts the job."""
    job = _job.get()
    if job is None or kernel in job.kernels:
        return job.process if job else None
    if job.process is None:
        # If it fails, the kernels are simply compiled here. With -P the current folder hides no package.
        with suppress(OSError):
            job.process = subprocess.Popen(
                [sys.executable, "-P", "-m", job.module, *job.arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
    return None
