"""The look that all charts share: colours, fonts, and users' text kept as text."""

import io
import logging
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, Literal, TypeAlias

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectrum_planner.errors import warn
from spectrum_planner.report.charts.palette import FAINT, INK, MUTED
from spectrum_planner.words import printable, quoted, shorten

# Keyword arguments that are handed on to matplotlib, whose types depend on their names.
Look: TypeAlias = dict[str, Any]

PAGE = (11.69, 8.27)  # A4, landscape, in inches.
MAIN_FONT = "DejaVu Sans"
_LETTER = 0.62  # The usual width of one, in font sizes.
_SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "text.color": INK,
    "font.size": 9,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "hatch.linewidth": 0.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "spectrum-planner",
}
_warned: set[str] = set()


@contextmanager
def chart_style(texts: Iterable[str]) -> Iterator[None]:
    """Apply the charts' look, with fonts that have the letters of `texts`. Draw and save inside it."""
    fonts, missing = fonts_for(frozenset(printable("".join(texts))))
    if missing and not _warned:
        _warned.add(missing)
        warn(
            f"no installed font has {quoted(missing)}, so charts show boxes there. Install a font such as Noto Sans."
        )
    # A fallback font with no bold face is fine, and matplotlib need not say so.
    logger = logging.getLogger("matplotlib.font_manager")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with matplotlib.rc_context(_SETTINGS | {"font.family": list(fonts)}), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            yield
    finally:
        logger.setLevel(level)


@cache
def fonts_for(letters: frozenset[str]) -> tuple[dict[str, str], str]:
    """The fonts that have these letters, each family with its file, and the letters that none has."""
    fonts = {MAIN_FONT: str(font_manager.findfont(MAIN_FONT))}
    missing = _lacking(fonts[MAIN_FONT], letters)
    listed = {entry.fname for entry in font_manager.fontManager.ttflist}
    # Matplotlib's own list is as old as its cache, so a font installed since would be missed.
    installed = {*listed, *font_manager.findSystemFonts()} if missing else set()
    for path in sorted(installed, key=lambda path: ("Sans" not in path, "Regular" not in path, path)):
        if missing and "LastResort" not in path and (still := _lacking(path, missing)) != missing:
            if path not in listed:
                font_manager.fontManager.addfont(path)
            fonts[font_manager.get_font(path).family_name] = path
            missing = still
    return fonts, "".join(sorted(missing))


def needs_other_fonts(text: str) -> bool:
    letters = frozenset(letter for letter in set(text) if not letter.isascii())
    return bool(_lacking(str(font_manager.findfont(MAIN_FONT)), letters))


def _lacking(path: str, letters: frozenset[str]) -> frozenset[str]:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):
        return letters
    return frozenset(letter for letter in letters if not (font.scalable and font.get_char_index(ord(letter))))


def label(text: str, most: int = 24) -> str:
    """Users' text, cut to the width of about `most` average letters."""
    text = printable(text)
    return shorten(text, max(4, int(most * len(text) / max(_ems(text) / _LETTER, len(text), 1))))


def inches(text: str, font_size: float) -> float:
    """How long the text is, but for kerning. Laying thousands of labels out would take seconds."""
    return _ems(text) * font_size / 72


def _ems(text: str) -> float:
    return sum(map(_advance, text))


@cache
def _advance(letter: str) -> float:
    font = font_manager.get_font(font_manager.findfont(MAIN_FONT))
    if not font.get_char_index(ord(letter)):
        return (
            0
            if unicodedata.combining(letter)
            else 1
            if unicodedata.east_asian_width(letter) in "WF"
            else _LETTER
        )
    font.set_size(1, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65_536


def figure_bytes(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    quick: Look = {"pil_kwargs": {"compress_level": 3}} if kind == "png" else {}
    figure.savefig(buffer, format=kind, dpi=150, facecolor="white", **quick)
    return buffer.getvalue()


def tidy_axes(axes: Axes, grid: Literal["both", "x", "y"] = "y") -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis=grid, linewidth=0.6)
