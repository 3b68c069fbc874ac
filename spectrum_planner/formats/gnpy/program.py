"""Find GNPy's program and its interpreter, and run either so that a failure or a hang is said plainly."""

import os
import re
import shutil
import subprocess
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import Empty, Queue
from typing import IO, NamedTuple

from spectrum_planner.errors import InputError
from spectrum_planner.words import printable, shorten

USUAL_NAME = "gnpy-path-request"
_NAMED_PYTHON = re.compile(r"#!(?:/bin/sh\n'{3}exec' )?[\"']?([^\"'\n]*python[\d.]*)[\"'\s]")


class Finished(NamedTuple):
    code: int
    last_output: str

    @property
    def reason(self) -> str:
        return self.last_output or f"exit code {self.code}"


def find_program(named: str | None) -> Path | None:
    """The program that the user named, or else the usual one on PATH, if it is there."""
    if named is None:
        return Path(found) if (found := shutil.which(USUAL_NAME)) else None
    if found := shutil.which(named) or shutil.which(USUAL_NAME, path=named):
        return Path(found).absolute()
    raise InputError(
        f"{named}: there is no such program. Name the {USUAL_NAME} of an environment that has GNPy."
    )


def interpreter_of(program: Path) -> Path:
    """The Python in whose environment a program of GNPy is installed."""
    program = program.resolve()
    with program.open("rb") as file:
        start = file.read(2_000).decode(errors="replace")
    # Where its path is long or has spaces, pip starts the script with a shell, and names Python in the next line.
    named = _NAMED_PYTHON.match(start)
    beside = (
        folder / name
        for folder in (program.parent, program.parent.parent)
        for name in ("python", "python.exe")
    )
    for path in (*([Path(named[1])] if named else []), *beside):
        if path.is_file() and os.access(path, os.X_OK):
            return path
    raise InputError(
        f"{program}: GNPy's Python was not found beside it, so it cannot measure the links. "
        f"Name the {USUAL_NAME} that pip installed, or import with --estimate."
    )


def run(
    commands: Sequence[Sequence[str]], timeout: float, on_line: Callable[[str], bool] | None = None
) -> list[Finished]:
    """Run commands side by side, and end them all if none says anything for `timeout` seconds.

    `on_line` gets each line of output, and returns whether it was meant for it.
    """
    lines: Queue[tuple[int, str | None]] = Queue()
    outputs, running = [""] * len(commands), len(commands)
    with ExitStack() as stack:
        processes = [stack.enter_context(_Process(command, at, lines)) for at, command in enumerate(commands)]
        try:
            while running:
                at, line = lines.get(timeout=timeout)
                running -= line is None
                if line and line.strip() and not (on_line and on_line(line)):
                    outputs[at] = (
                        f"{outputs[at]} {line.strip()}"[-2_000:] if line[0] in " \t" else line.strip()
                    )
            return [Finished(each.wait(timeout), _plain(words)) for each, words in zip(processes, outputs)]
        except (Empty, subprocess.TimeoutExpired):
            raise InputError(
                f"GNPy did not answer for {timeout:g} s, and was stopped. Nothing is written. "
                "Allow it longer with --gnpy-timeout."
            ) from None


class _Process:
    """A command whose output goes to a queue, line by line and then None. It never outlives its `with`."""

    def __init__(self, command: Sequence[str], number: int, lines: "Queue[tuple[int, str | None]]") -> None:
        # GNPy has an environment of its own, which our paths must not reach into.
        environment = {
            key: value for key, value in os.environ.items() if key not in ("PYTHONPATH", "PYTHONHOME")
        }
        environment |= {"PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"}
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=environment,
                start_new_session=True,
            )
        except OSError as error:
            raise InputError(
                f"{command[0]}: it cannot be run ({error.strerror}). Check GNPy's installation."
            ) from None
        threading.Thread(target=_pass_on, args=(self._process.stdout, number, lines), daemon=True).start()

    def __enter__(self) -> "subprocess.Popen[bytes]":
        return self._process

    def __exit__(self, *_: object) -> None:
        if self._process.poll() is None:
            with suppress(OSError, AttributeError):
                os.killpg(self._process.pid, 9)  # A wrapper's children too, where the system has groups.
            self._process.kill()
        self._process.wait()


def _pass_on(output: IO[bytes], number: int, lines: "Queue[tuple[int, str | None]]") -> None:
    with output:
        for line in output:
            lines.put((number, line.decode(errors="replace")))
    lines.put((number, None))


def _plain(words: str) -> str:
    return shorten(printable(re.sub(r"\x1b\[[\d;]*m", "", words)), 500)
