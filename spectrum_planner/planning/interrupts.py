"""Let Ctrl-C end the solving and keep the plan."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from spectrum_planner.algorithms.runtime.budget import Clock


@contextmanager
def catching_interrupts(clock: Clock) -> Iterator[None]:
    """The first Ctrl-C asks the solvers to stop; a second has its usual effect."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or usual is not signal.default_int_handler:
        yield
        return

    def stop(*_: object) -> None:
        clock.interrupted = True
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
