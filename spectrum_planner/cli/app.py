"""The command. Each subcommand imports what it needs when it runs, so that --help is quick."""

import gc
import os
import sys
import threading
import warnings
from typing import Annotated

import typer

from spectrum_planner.algorithms.runtime.budget import COMPILING
from spectrum_planner.cli import (
    console,
    explaining,
    failures,
    gnpy,
    growing,
    importing,
    planning,
    reviewing,
    starting,
    studies,
    warming,
)
from spectrum_planner.errors import InputError
from spectrum_planner.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        console.say(f"spectrum-planner {__version__}")
        raise typer.Exit


@app.callback()
def overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Verified spectrum plans for flex-grid optical networks, with a proved bound.

    \b
    Example:
      spectrum-planner init my-network
      spectrum-planner plan my-network/scenario.toml

    Exit codes: 0 done; 1 required requests not served, or faults found; 2 bad input.
    """


app.command("init")(starting.init)
app.command("inspect")(reviewing.inspect)
app.command("plan")(planning.plan)
app.command("compare")(planning.compare)
app.command("check")(reviewing.check)
app.command("explain")(explaining.explain)
app.command("failures")(failures.failures)
app.command("map")(reviewing.draw_map)
app.command("grow")(growing.grow)
app.command("sweep")(studies.sweep)
app.command("home")(studies.home)
app.command("import")(importing.import_network)
app.command("import-gnpy")(gnpy.import_gnpy)
app.command("export-gnpy")(gnpy.export_gnpy)
app.command("warm")(warming.warm)


def run(arguments: list[str] | None = None) -> int:
    """Run a command and return its exit code."""
    try:
        with warnings.catch_warnings():
            console.show_warnings()
            app(arguments, prog_name="spectrum-planner")
    except InputError as error:
        console.tell(*error.faults)
        return 2
    except MemoryError:
        console.tell("Out of memory. Use fewer routes or wider slots, or plan the network in parts.")
        return 2
    except SystemExit as ended:
        return int(ended.code or 0)
    return 0


def main() -> None:
    # A large scenario is millions of objects with no cycles, which the collector would walk again and again.
    gc.set_threshold(2_000_000, 50, 100)
    console.tolerate_any_letters()
    code = run()
    if any(thread.name == COMPILING for thread in threading.enumerate()):
        # Ctrl-C left the compiler running, and it cannot be stopped in an orderly way.
        sys.stdout.flush()
        os._exit(code)
    sys.exit(code)
