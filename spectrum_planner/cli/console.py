"""Results go to standard output, everything else to standard error. Users' text is never markup."""

import io
import sys
import unicodedata
import warnings
from collections.abc import Sequence
from pathlib import Path

from spectrum_planner.errors import InputWarning
from spectrum_planner.model.documents import Document
from spectrum_planner.words import printable, shorten

_MOST_WARNINGS = 30


def say(*lines: str) -> None:
    """Print results on standard output."""
    print(*map(printable, lines), sep="\n")


def tell(*lines: str) -> None:
    """Print warnings, errors and progress on standard error."""
    print(*map(printable, lines), sep="\n", file=sys.stderr)


def say_json(document: Document) -> None:
    from spectrum_planner.formats.scenario_writer import json_bytes

    sys.stdout.write(json_bytes(document, ascii_only=True).decode())


def say_table(header: Sequence[str], rows: Sequence[Sequence[str]], align: str) -> None:
    """Print rows in aligned columns. `align` has an "l" or an "r" for each. An empty header is left out."""
    lines = [[printable(shorten(cell, 110)) for cell in row] for row in (header, *rows) if row]
    widths = [max(map(_width, column)) for column in zip(*lines)]
    for line in lines:
        padded = (
            cell + " " * (width - _width(cell)) if side == "l" else " " * (width - _width(cell)) + cell
            for cell, width, side in zip(line, widths, align)
        )
        say(("  " + "  ".join(padded)).rstrip())


def say_written(folder: Path, names: Sequence[str]) -> None:
    say("", f"Written to {folder}: {', '.join(names)}")


def show_warnings() -> None:
    """From now on print each distinct warning once, as a plain line, up to a limit."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            if len(shown) <= _MOST_WARNINGS:
                tell(f"Warning: {message}")
            elif len(shown) == _MOST_WARNINGS + 1:
                tell("Further warnings are not shown.")

    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = show


def tolerate_any_letters() -> None:
    """Print an escape for any letter that the terminal cannot encode, so that a name never ends the run."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(each) else 1 + (unicodedata.east_asian_width(each) in "WF")
        for each in text
    )
