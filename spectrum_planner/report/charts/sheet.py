"""The furniture of a page: title, figures, tables, and the PDF that holds them. Positions are in inches."""

import io
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from spectrum_planner.report.charts.palette import BLUE, FAINT, MUTED
from spectrum_planner.report.charts.style import PAGE, label
from spectrum_planner.words import printable

MARGIN = 0.6
WIDTH = PAGE[0] - 2 * MARGIN
BODY_TOP = 1.25
_ROW = 0.2
_ROWS_A_PAGE = 31
_MOST_TABLE_PAGES = 8

Column = tuple[str, float, str]  # Heading, width, and "left" or "right".
Item = TypeVar("Item")


class Page:
    """One sheet with a title, on which things are placed in inches from the top left."""

    def __init__(self, title: str, subtitle: str, size: tuple[float, float] = PAGE) -> None:
        self.figure = Figure(figsize=size)
        self.width, self.height = size
        self.text(MARGIN, 0.6, label(title, int(self.width * 6)), fontsize=17, weight="bold")
        self.text(MARGIN, 0.88, label(subtitle, int(self.width * 11.5)), fontsize=10, color=MUTED)

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        self.figure.text(x / self.width, 1 - y / self.height, text, **style)

    def axes(self, x: float, y: float, width: float, height: float) -> Axes:
        return self.figure.add_axes(self._box(x, y, width, height))

    def heading(self, x: float, y: float, text: str) -> None:
        self.text(x, y, text, fontsize=11, weight="bold")

    def paragraphs(self, x: float, y: float, width: float, lines: Iterable[str]) -> None:
        wrapped = (textwrap.fill(printable(line), int(width * 14.2)) for line in lines)
        self.text(x, y, "\n".join(wrapped), va="top", linespacing=1.55)

    def cards(self, y: float, figures: Sequence[tuple[str, str, str]]) -> None:
        """Draw a row of headline figures across the page, each as (title, value, remark)."""
        gap = 0.15
        width = (WIDTH - gap * (len(figures) - 1)) / len(figures)
        for at, (title, value, remark) in enumerate(figures):
            x = MARGIN + at * (width + gap)
            self._fill(x, y, width, 1.3, "#f3f6f9")
            self.text(x + 0.15, y + 0.28, title, color=MUTED)
            size = min(21, (width - 0.3) * 72 / 0.68 / len(value))
            self.text(x + 0.15, y + 0.7, value, fontsize=size, weight="bold", color=BLUE)
            self.text(
                x + 0.15, y + 0.85, textwrap.fill(remark, int((width - 0.25) * 16)), fontsize=8, va="top"
            )

    def table(
        self,
        x: float,
        y: float,
        columns: Sequence[Column],
        rows: Sequence[Sequence[str]],
        pitch: float = _ROW,
    ) -> None:
        total = sum(width for _, width, _ in columns)
        for row in range(1, len(rows), 2):
            self._fill(x, y + (row + 1) * pitch, total, pitch, "#f5f7f9")
        rule = 1 - (y + pitch) / self.height
        self.figure.add_artist(
            Line2D([x / self.width, (x + total) / self.width], [rule, rule], color=MUTED, linewidth=0.6)
        )
        size = min(9.5, pitch * 40)
        for at, (heading, width, align) in enumerate(columns):
            anchor = x + (0.08 if align == "left" else width - 0.08)
            for row, cells in enumerate([[heading] * len(columns), *rows]):
                text = label(cells[at], int((width - 0.1) * 72 / size / 0.56)) if row else heading
                self.text(
                    anchor,
                    y + (row + 0.7) * pitch,
                    text,
                    fontsize=size,
                    ha=align,
                    weight="normal" if row else "bold",
                )
            x += width

    def _box(self, x: float, y: float, width: float, height: float) -> tuple[float, float, float, float]:
        return x / self.width, 1 - (y + height) / self.height, width / self.width, height / self.height

    def _fill(self, x: float, y: float, width: float, height: float, colour: str = FAINT) -> None:
        left, bottom, across, up = self._box(x, y, width, height)
        self.figure.add_artist(Rectangle((left, bottom), across, up, facecolor=colour, linewidth=0, zorder=0))


def table_pages(
    title: str,
    subtitle: str,
    columns: Sequence[Column],
    rows: Sequence[Item],
    cells: Callable[[Item], Sequence[str]],
) -> Iterator[Page]:
    """A long table over several pages, up to a limit.

    `cells` turns a row into its texts, and is called only for the rows that are shown.
    """
    shown = min(len(rows), _ROWS_A_PAGE * _MOST_TABLE_PAGES)
    for first in range(0, shown, _ROWS_A_PAGE):
        last = min(first + _ROWS_A_PAGE, shown)
        rest = " The others are in the plan's own files." if last == shown < len(rows) else ""
        page = Page(title, f"{subtitle} {first + 1:,} to {last:,} of {len(rows):,}.{rest}")
        page.table(MARGIN, BODY_TOP - 0.1, columns, [cells(row) for row in rows[first:last]])
        yield page


def pdf_bytes(title: str, pages: Iterable[Page]) -> bytes:
    buffer = io.BytesIO()
    with PdfPages(
        buffer, metadata={"Title": printable(title), "Creator": "Spectrum Planner", "CreationDate": None}
    ) as pdf:
        for number, page in enumerate(pages, start=1):
            page.text(MARGIN, page.height - 0.3, label(title, 110), fontsize=7.5, color=MUTED)
            page.text(
                page.width - MARGIN,
                page.height - 0.3,
                f"Spectrum Planner · {number}",
                fontsize=7.5,
                color=MUTED,
                ha="right",
            )
            pdf.savefig(page.figure)
    return buffer.getvalue()
