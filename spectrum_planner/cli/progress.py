"""The progress bar, which shows only on a terminal and leaves no trace."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from spectrum_planner.algorithms.runtime.budget import COMPILING, Progress
from spectrum_planner.cli import console
from spectrum_planner.words import amount


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Yield a callback that shows progress while the block runs, if standard error is a terminal.

    Compiling is announced even without a terminal, since it is a long silence.
    """
    announced = False

    def announce(stage: str, *_: float | None) -> None:
        nonlocal announced
        if stage == COMPILING and not announced:
            announced = True
            console.tell(f"{stage}.")

    if not sys.stderr.isatty():
        yield announce
        return
    from rich import progress as rich
    from rich.console import Console

    texts = [rich.TextColumn(text, markup=False) for text in ("{task.description}", "{task.fields[figures]}")]
    columns = (rich.SpinnerColumn(), texts[0], rich.BarColumn(24), texts[1], rich.TimeElapsedColumn())
    with rich.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=1, figures="")

        def update(stage: str, done: float | None, profit: float | None, bound: float | None) -> None:
            announce(stage)
            figures = (
                f"profit {amount(profit)}, gap {1 - profit / bound:.2%}"
                if profit is not None and bound
                else ""
            )
            bar.update(
                task, description=stage.split(",")[0], completed=min(done or 0, 0.999), figures=figures
            )

        yield update
