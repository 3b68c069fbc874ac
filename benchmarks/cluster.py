"""A Dask scheduler and workers on loopback, for the benchmark and the tests."""

import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import distributed

_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def local_cluster(workers: int) -> Iterator[tuple[str, list[subprocess.Popen[bytes]]]]:
    """Its address and its single-threaded workers, each in an empty folder of its own."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address, processes = f"tcp://127.0.0.1:{port}", []
    roles = [
        ["scheduler", "--port", str(port)],
        *[["worker", address, "--nthreads", "1", "--no-nanny"]] * workers,
    ]
    with ExitStack() as stack:
        for role in roles:
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            command = [sys.executable, "-m", "dask", *role, *_LOOPBACK]
            processes.append(
                stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            )
            stack.callback(processes[-1].kill)
        with distributed.Client(address, timeout=90) as client:
            client.wait_for_workers(workers, timeout=90)
        yield address, processes[1:]
