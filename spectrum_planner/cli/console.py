"""Results go to standard output, everything else to standard error. Users' text is never markup."""

import io
import sys
import unicodedata
import warnings
from collections.abc import Sequence
from pathlib import Path

from spectrum_planner.errors import NOT_USED, InputWarning
from spectrum_planner.model.documents import Document
from spectrum_planner.words import counted, printable, quoted, shorten

_MOST_WARNINGS = 30
_warned: set[str] = set()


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
    _warned.clear()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in _warned:
            _warned.add(str(message))
            if len(_warned) <= _MOST_WARNINGS:
                tell(f"Warning: {message}")
            elif len(_warned) == _MOST_WARNINGS + 1:
                tell("Further warnings are not shown.")

    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = show


def unused_without_repeats(lines: list[str]) -> list[str]:
    """These lines, or a pointer to them if the terminal has just shown them all as warnings."""
    is_on_screen = sys.stdout.isatty() and sys.stderr.isatty() and len(_warned) <= _MOST_WARNINGS
    if lines and is_on_screen and all(any(each.endswith(line) for each in _warned) for line in lines):
        return [f"See the {counted(len(lines), 'warning')} above with the words {quoted(NOT_USED)}."]
    return lines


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
