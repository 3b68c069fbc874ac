"""What a report is made of. Typst sets these blocks, as `template.typ` says."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from importlib.resources import files
from pathlib import Path

import matplotlib

from spectrum_planner import limits
from spectrum_planner.model.documents import Document
from spectrum_planner.report.charts.palette import BLUE, INK, MUTED
from spectrum_planner.report.charts.sheet import MARGIN, WIDTH, Sheet
from spectrum_planner.report.charts.style import figure_bytes, fonts_for, inches, label, needs_other_fonts
from spectrum_planner.report.columns import Column, Item, tabulated
from spectrum_planner.words import printable

Block = Document
HALF = (WIDTH - 0.4) / 2
_CELL_POINTS, _PADDING = 8, 0.17


def section(title: str, subtitle: str) -> Block:
    """It begins a page, and has a bookmark."""
    return {"kind": "section", "title": label(title, 72), "subtitle": _wrappable(subtitle, WIDTH / 1.3)}


def heading(text: str) -> Block:
    return {"kind": "heading", "text": text}


def paragraphs(lines: Iterable[str]) -> Block:
    return {"kind": "lines", "lines": [_wrappable(line, HALF / 1.2) for line in lines]}


def cards(figures: Sequence[tuple[str, str, str]]) -> Block:
    """A row of headline figures, each as (title, value, remark)."""
    return {"kind": "cards", "figures": figures}


def beside(
    left: Sequence[Block], right: Sequence[Block], widths: tuple[float, float] = (HALF, HALF)
) -> Block:
    return {"kind": "beside", "sides": [left, right], "widths": widths}


def chart(sheet: Sheet) -> Block:
    svg = figure_bytes(sheet.figure, "svg").decode()
    if needs_other_fonts(svg):
        # Typst cannot mix fonts within a label of an SVG, so such a chart has outlines in place of text.
        with matplotlib.rc_context({"svg.fonttype": "path"}):
            svg = figure_bytes(sheet.figure, "svg").decode()
    return {"kind": "chart", "svg": svg, "width": sheet.width, "bleed": MARGIN * (sheet.width > WIDTH)}


def table(header: Sequence[str], align: str, rows: Sequence[Sequence[str]], width: float = WIDTH) -> Block:
    """`align` has an "l" or an "r" for each column. The headings repeat on each page, and long cells wrap."""
    needs = [
        _PADDING
        + max([1.15 * inches(title, _CELL_POINTS), *(inches(cell, _CELL_POINTS) for cell in set(cells))])
        for title, *cells in zip(header, *rows)
    ]
    widths = _shared_out(needs, width)
    cells = [
        printable(cell) if room >= need else _wrappable(cell, room - _PADDING)
        for row in rows
        for cell, room, need in zip(row, widths, needs)
    ]
    return {
        "kind": "table",
        "header": header,
        "right": [side == "r" for side in align],
        "widths": widths,
        "cells": cells,
    }


def table_section(
    title: str,
    subtitle: str,
    header: Sequence[str],
    align: str,
    items: Sequence[Item],
    cells: Callable[[Item], Sequence[str]],
) -> list[Block]:
    """A section with a row for each item, or nothing if there is none."""
    subtitle, items = _within_limit(subtitle, items)
    rows = list(map(cells, items))
    return [section(title, subtitle), table(header, align, rows)] if rows else []


def column_section(
    title: str, subtitle: str, columns: Sequence[Column[Item]], items: Sequence[Item]
) -> list[Block]:
    """Like `table_section`, for a table whose columns depend on the plan."""
    subtitle, items = _within_limit(subtitle, items)
    return [section(title, subtitle), table(*tabulated(columns, items))] if items else []


def _within_limit(subtitle: str, items: Sequence[Item]) -> tuple[str, Sequence[Item]]:
    if len(items) <= limits.REPORT_ROWS:
        return subtitle, items
    shown = limits.REPORT_ROWS // 5
    return (
        f"{subtitle} These are the first {shown:,} of {len(items):,}; the plan's own files have all.",
        items[:shown],
    )


def pdf_bytes(title: str, blocks: Iterable[Block], names: Iterable[str]) -> bytes:
    """`names` are users' texts in it, for whose letters fonts are looked for."""
    import typst

    fonts, _ = fonts_for(frozenset(printable("".join(names))))
    report = {"title": printable(title), "footer": label(title, 110), "blocks": list(blocks)}
    report |= {"fonts": list(fonts), "colours": [INK, MUTED, BLUE]}
    folders = sorted({str(Path(path).parent) for path in fonts.values()})
    return typst.compile(
        files(__package__).joinpath("template.typ").read_bytes(),
        font_paths=typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=folders),
        sys_inputs={"report": json.dumps(report)},
        pdf_tags=False,
    )


def _shared_out(needs: Sequence[float], width: float) -> list[float]:
    """Narrow columns get what they need, and wide ones share the rest."""
    if sum(needs) <= width:
        return [need + (width - sum(needs)) / len(needs) for need in needs]
    in_order = sorted(needs)
    most = max((width - sum(in_order[:at])) / (len(needs) - at) for at in range(len(needs)))
    return [min(need, most) for need in needs]


def _wrappable(text: str, room: float) -> str:
    """The text, with line breaks in any word that is longer than `room` inches at the size of a cell."""

    def broken(word: re.Match[str]) -> str:
        lines, used = [""], 0.0
        for letter in word[0]:
            if (used := used + inches(letter, _CELL_POINTS)) > room:
                lines.append("")
                used = inches(letter, _CELL_POINTS)
            lines[-1] += letter
        return "\n".join(lines)

    # Typst itself breaks after a hyphen that stands between letters.
    return re.sub(r"(?:[^\s-]|(?<!\w)-|-(?![^\W\d])){8,}", broken, printable(text))
