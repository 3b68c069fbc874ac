"""Progress bars, which show only on a terminal and leave no trace."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count

from spectrum_planner.algorithms.runtime.budget import COMPILING, Progress
from spectrum_planner.cli import console
from spectrum_planner.words import amount

_WHY_COMPILING = "Compiling what this scenario needs of the solver, once. It takes 5 to 30 s."

_Show = Callable[[str, float | None, str], None]
"""Called with the stage, the fraction that is done, and some figures. With no fraction the bar pulses."""


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Yield a callback that shows progress while the block runs, if standard error is a terminal.

    Compiling is announced even without a terminal, since it is a long silence.
    """
    announced, solving = False, ("Starting", 0.0, "")
    with _bar() as show:

        def update(stage: str, done: float | None, profit: float | None, bound: float | None) -> None:
            nonlocal announced, solving
            if stage != COMPILING:
                solving = (stage.split(",")[0], done or 0.0, _figures(profit, bound))
            elif not announced:
                announced = True
                console.tell(_WHY_COMPILING)
            if stage == COMPILING and not done:
                show(stage, None, "")
            else:
                show(*solving)

        yield update


@contextmanager
def counted(stage: str, steps: int) -> Iterator[Callable[[str], None]]:
    """Yield a callback for the name of each step that is done. Without a terminal, each gets a line."""
    numbers = count(1)
    with _bar() as show:

        def step(name: str) -> None:
            done = next(numbers)
            show(stage, done / steps, f"{done} of {steps}")
            if not sys.stderr.isatty():
                console.tell(f"{done} of {steps} done: {name}")

        show(stage, 0, f"0 of {steps}")
        if not sys.stderr.isatty():
            console.tell(f"{stage}.")
        yield step


def _figures(profit: float | None, bound: float | None) -> str:
    return f"profit {amount(profit)}, gap {1 - profit / bound:.2%}" if profit is not None and bound else ""


@contextmanager
def _bar() -> Iterator[_Show]:
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress as rich
    from rich.console import Console

    texts = [rich.TextColumn(text, markup=False) for text in ("{task.description}", "{task.fields[figures]}")]
    columns = (rich.SpinnerColumn(), texts[0], rich.BarColumn(24), texts[1], rich.TimeElapsedColumn())
    with rich.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=1, figures="")

        def show(stage: str, done: float | None, figures: str) -> None:
            bar.tasks[0].total = None if done is None else 1
            bar.update(task, description=stage, completed=min(done or 0, 0.999), figures=figures)

        yield show
