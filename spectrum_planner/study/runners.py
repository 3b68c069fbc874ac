"""Run a study's jobs in local processes or on Dask. A job carries all it needs, so no disk is shared."""

import json
import pickle
import pkgutil
import signal
import sys
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import Future, as_completed
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from spectrum_planner.algorithms.runtime.budget import COMPILING
from spectrum_planner.errors import InputError, InputWarning, RequiredNotServed, warn
from spectrum_planner.model.documents import Document
from spectrum_planner.model.plan import Plan
from spectrum_planner.planning.options import Options
from spectrum_planner.planning.planner import usable_cores
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.solving import planner_for
from spectrum_planner.version import __version__
from spectrum_planner.words import quoted

if TYPE_CHECKING:
    from distributed import Client
    from distributed import Future as DaskFuture


_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_CONNECT_SECONDS = 10

Result = Document | str  # A plan in format 1, or why there is none.
_Job = TypeVar("_Job")
_Done = TypeVar("_Done")


class Job(NamedTuple):
    scenario: bytes  # As JSON.
    options: Options
    start: Plan | None = None
    version: str = __version__  # It is part of the name under which the plan is saved.


def run_job(job: Job) -> Result:
    """Plan one job in a worker. Returns the plan as a document, or a message that says why there is none."""
    keys = json.loads(job.scenario)
    del keys["format"]
    try:
        warnings.simplefilter("ignore", InputWarning)  # Whoever sent the job has seen them.
        return planner_for(Scenario(**keys), announce_compiling, 1, job.start).plan(job.options).to_dict()
    except (InputError, RequiredNotServed) as error:
        return str(error)


def announce_compiling(stage: str, done: float | None, *_: float | None) -> None:
    if stage == COMPILING and not done:
        print(f"{stage}.", file=sys.stderr)


def run_all(
    work: Callable[[_Job], _Done], jobs: Mapping[str, _Job], scheduler: str | None, workers: int | None
) -> Generator[tuple[str, _Done | str], None, None]:
    """Do the `work` on each job, and yield each name as it finishes, with its result or why there is none."""
    if jobs:
        yield from _run_on_dask(work, jobs, scheduler) if scheduler else _run_locally(work, jobs, workers)


def _run_locally(
    work: Callable[[_Job], _Done], jobs: Mapping[str, _Job], workers: int | None
) -> Iterator[tuple[str, _Done | str]]:
    """The processes are single-threaded. If one dies, the jobs that it took down run again, each alone."""
    from loky import BrokenProcessPool, ProcessPoolExecutor

    count = min(len(jobs), workers or usable_cores())
    ignore_ctrl_c = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
    pool = ProcessPoolExecutor(count, timeout=10, env=_ONE_THREAD, **ignore_ctrl_c)
    futures: dict[Future[_Done], str] = {}
    try:
        futures |= {pool.submit(work, job): name for name, job in jobs.items()}
        for future in as_completed(futures):
            name = futures.pop(future)
            if isinstance(future.exception(), BrokenProcessPool) and len(jobs) > 1:
                yield from _run_locally(work, {name: jobs[name]}, 1)
            else:
                yield name, _outcome(future)
    finally:
        pool.shutdown(kill_workers=bool(futures))


def _run_on_dask(
    work: Callable[[_Job], _Done], jobs: Mapping[str, _Job], address: str
) -> Iterator[tuple[str, _Done | str]]:
    """The scheduler keeps each job until its result is fetched, so a lost worker loses nothing."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            'scheduler: Dask is not installed. Install the extra cluster, or run pip install "dask[distributed]".'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"scheduler: nothing answers at {quoted(address)}. Start `dask scheduler`, and give the address it prints."
        ) from None
    with client:
        if not client.nthreads():
            warn(f"the scheduler has no workers yet. Start one with `dask worker {address}`.")
            client.wait_for_workers(1)
        _check_workers(client)

        release = __version__

        def unpack_and_run(packed: bytes) -> object:
            """Dask sends a nested function whole, so even a worker that joins later without our code can answer."""
            try:
                own = pkgutil.resolve_name("spectrum_planner:__version__")
            except (ImportError, AttributeError):
                own = None
            if own != release:
                worker = pkgutil.resolve_name("distributed:get_worker")().address
                return (
                    f"the worker at {worker} lacks Spectrum Planner {release}. Install it there, or stop it."
                )
            function, job = pickle.loads(packed)
            return function(job)

        futures = {
            client.submit(unpack_and_run, pickle.dumps((work, job)), pure=False): name
            for name, job in jobs.items()
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            if future.cancelled():
                raise InputError(
                    f"scheduler: {quoted(address)} was lost. Start it, and run this again to resume."
                )
            yield futures[future], _outcome(future)


def _check_workers(client: "Client") -> None:
    releases = client.run(pkgutil.resolve_name, "spectrum_planner:__version__", on_error="return")
    faults = [
        f"the worker at {worker} has "
        + (f"Spectrum Planner {release}" if isinstance(release, str) else "no Spectrum Planner")
        for worker, release in sorted(releases.items())
        if release != __version__
    ]
    if faults:
        raise InputError(
            *(f"scheduler: {fault}. Install {__version__} there, or stop it." for fault in faults)
        )


def _outcome(future: "Future[_Done] | DaskFuture") -> _Done | str:
    try:
        return future.result()
    except Exception as error:
        return f"the run stopped with {type(error).__name__}: {str(error)[:200]}"
