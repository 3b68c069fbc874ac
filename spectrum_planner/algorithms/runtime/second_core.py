"""Compile in another process, which leaves its work in the cache.

Numba compiles one function at a time in a process. So a run has its largest kernel compiled on the second
core, while it compiles and uses the kernels that it needs first.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass

from spectrum_planner.algorithms.runtime import kernel_cache
from spectrum_planner.algorithms.runtime.budget import Budget

Work = Callable[[], object]
_PROGRAM = f"from {__name__} import _serve; _serve()"


class Compiler:
    """A process that does some work, which must pickle. It ends when this process does, however that ends."""

    def __init__(self, work: Work) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.write(pickle.dumps(work))

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> str | None:
        """End the process. Returns what went wrong, or None if it had finished its work."""
        self._process.kill()
        said, _ = self._process.communicate()
        code = self._process.returncode
        return (said.decode(errors="replace") or f"Its process ended with code {code}.") if code else None


def _serve() -> None:
    def end_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)  # The parent writes no more, so this returns when it has gone.
        os._exit(1)

    gc.disable()
    work = pickle.load(sys.stdin.buffer)
    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        work()
        fault = next(iter(kernel_cache.failed_writes), None)
    except Exception as error:
        fault = error
    if fault:
        os.write(sys.stdout.fileno(), f"{type(fault).__name__}: {fault}"[:1000].encode(errors="replace"))
    os._exit(bool(fault))


@dataclass
class CompileJob:
    """The `work` that compiles a kernel. `meanwhile` compiles others here, rather than only wait for it."""

    kernel: str
    work: Work
    meanwhile: Work | None = None
    compiler: Compiler | None = None


_job: ContextVar[CompileJob | None] = ContextVar("job", default=None)


@contextmanager
def expecting(job: CompileJob | None) -> Iterator[None]:
    """Start the job if any other kernel must be compiled inside this block. It never outlives the block."""
    token = _job.set(job)
    try:
        yield
    finally:
        _job.reset(token)
        if job and job.compiler:
            job.compiler.stop()


def share_compiling(missing_kernel: str, budget: Budget) -> None:
    """Wait for the job if it is compiling this kernel. Any other kernel starts the job."""
    if (job := _job.get()) is None:
        return
    if missing_kernel == job.kernel:
        _wait_for(job, budget)
    elif job.compiler is None and kernel_cache.writable_folder():
        with suppress(OSError):  # The kernel is then simply compiled here.
            job.compiler = Compiler(job.work)


def free_second_core(budget: Budget) -> None:
    """Call this before work on two threads. Under a time limit it waits for the job, with the clock stopped."""
    if budget.timed and (job := _job.get()) and job.compiler and job.compiler.is_running:
        with budget.compiling():
            _wait_for(job, budget)


def _wait_for(job: CompileJob, budget: Budget) -> None:
    if job.compiler and job.compiler.is_running and job.meanwhile and not budget.clock.interrupted:
        job.meanwhile()
    while job.compiler and job.compiler.is_running and not budget.clock.interrupted:
        time.sleep(0.02)
