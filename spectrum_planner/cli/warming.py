"""The command that compiles the whole solver ahead of time."""

import time

from spectrum_planner.cli import console
from spectrum_planner.cli.progress import counted
from spectrum_planner.errors import InputError

_MOST_PROCESSES = 4  # Each takes about half a gigabyte.


def warm() -> None:
    """Compile the whole solver now, so that no run waits.

    Run it when you build an image, or before you send jobs to a cluster. It takes a minute or two.

    \b
    Examples:
      spectrum-planner warm
      NUMBA_CACHE_DIR=/shared/cache spectrum-planner warm
    """
    from spectrum_planner.algorithms.runtime.kernel_cache import writable_folder
    from spectrum_planner.planning.planner import usable_cores
    from spectrum_planner.planning.precompile import NotPrecompiled, compile_parts, parts

    remedy = "Set NUMBA_CACHE_DIR to the full path of a folder that is writable and has 20 MB free."
    if (folder := writable_folder()) is None:
        raise InputError(f"There is nowhere to keep the compiled solver. {remedy}")
    began, every = time.perf_counter(), parts()
    try:
        with counted("Compiling the solver", len(every)) as count:
            for name in compile_parts(every, min(usable_cores(), _MOST_PROCESSES)):
                count(name)
    except NotPrecompiled as error:
        raise InputError(f"{error}\nThe cache is {folder}. If that is at fault: {remedy}") from None
    console.say(f"The solver is compiled, in {time.perf_counter() - began:.0f} s. It is kept in {folder}")
