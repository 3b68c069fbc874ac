"""Each link's fill by period, as a grid of cells, with the purchases on it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Patch, Rectangle

from spectrum_planner.findings.growth import Growth, Period
from spectrum_planner.findings.naming import link_name
from spectrum_planner.report.charts.palette import BLUE, INK, MUTED, ORANGE, PURPLE
from spectrum_planner.report.charts.sheet import BODY_TOP, IN_REPORT, MARGIN, WIDTH, Sheet
from spectrum_planner.report.charts.style import PAGE, inches, label

GROWTH_KEY = "How full the lit spectrum of each link is in each period, and what is bought when."
_SHADES = LinearSegmentedColormap.from_list("fill", ["#f4f9fc", "#a8d0e8", BLUE]).with_extremes(bad="#d9dde1")
_WHITE_TEXT_FROM = 0.8
_ROW, _WIDEST_ROW, _CELL, _WIDEST_CELL = 0.165, 0.42, 0.5, 1.5  # In inches.
_GAP, _HEAD, _FOOT = 0.25, 0.6, 0.3  # Between panels; above them, for the legend and the periods; and below.
_NAME_LETTERS, _POINTS, _LARGE_POINTS = 34, 6.5, 9
_MOST_LINKS = 400


def growth_picture(growth: Growth) -> Sheet:
    """All on one sheet, which is as tall as that takes."""
    grid = _Grid(growth)
    rows = math.ceil(len(grid.links) / grid.panels)
    height = (
        BODY_TOP + _HEAD + _FOOT + max(rows * _ROW, min(rows * _WIDEST_ROW, IN_REPORT[1] - _HEAD - _FOOT))
    )
    return grid.draw(Sheet((PAGE[0], height), growth.scenario.name, grid.key), grid.links)


def growth_pages(growth: Growth) -> Iterator[tuple[str, Sheet]]:
    """Each page with its subtitle."""
    grid = _Grid(growth)
    size = (
        math.ceil(len(grid.links) / math.ceil(len(grid.links) / (grid.panels * grid.rows_a_page) or 1)) or 1
    )
    for first in range(0, len(grid.links), size):
        yield grid.key, grid.draw(Sheet(), grid.links[first : first + size])


class _Grid:
    """The links that are upgraded or run short come first, the earliest on top, and then the fullest."""

    def __init__(self, growth: Growth) -> None:
        self._schedule, network = growth.schedule, growth.scenario.network
        firsts = {link: each.number for each in reversed(growth.schedule) for link in each.outgrown_links}
        lit = sorted(
            growth.schedule[-1].fills,
            key=lambda link: (
                firsts.get(link, math.inf),
                -max(each.fills.get(link, 0) for each in growth.schedule),
            ),
        )
        self.links = lit[:_MOST_LINKS]
        self.key = GROWTH_KEY + f" These are {_MOST_LINKS} of {len(lit):,} links." * (len(lit) > _MOST_LINKS)
        self._names = {link: label(link_name(network, link), _NAME_LETTERS) for link in self.links}
        self.rows_a_page = int((IN_REPORT[1] - _HEAD - _FOOT) / _ROW)
        panel = self._room_for_names(_POINTS) + _CELL * len(growth.schedule) + _GAP
        fitting = max(1, int((WIDTH + _GAP) / panel))
        self.panels = max(1, min(fitting, math.ceil(len(self.links) / self.rows_a_page)))

    def draw(self, sheet: Sheet, links: Sequence[str]) -> Sheet:
        rows = max(1, math.ceil(len(links) / self.panels))
        row = min(_WIDEST_ROW, (sheet.height - sheet.top - _HEAD - _FOOT) / rows)
        points = _LARGE_POINTS if row > 1.5 * _ROW and self.panels == 1 else _POINTS
        names, panel = self._room_for_names(points), (WIDTH + _GAP) / self.panels
        cell = min(_WIDEST_CELL, (panel - _GAP - names) / len(self._schedule))
        for at, first in enumerate(range(0, len(links), rows)):
            own = links[first : first + rows]
            left, width = MARGIN + at * panel + names, cell * len(self._schedule)
            self._draw_panel(sheet.axes(left, sheet.top + _HEAD, width, row * len(own)), own, cell, points)
        corner = (MARGIN / sheet.width, 1 - sheet.top / sheet.height)
        sheet.figure.legend(
            handles=self._legend(), loc="upper left", bbox_to_anchor=corner, ncols=5, borderaxespad=0
        )
        return sheet

    def _room_for_names(self, points: float) -> float:
        return 0.1 + max((inches(name, points) for name in self._names.values()), default=0)

    def _draw_panel(self, axes: Axes, links: Sequence[str], cell: float, points: float) -> None:
        fills = np.array([[each.fills.get(link, np.nan) for each in self._schedule] for link in links])
        axes.pcolormesh(
            np.ma.masked_invalid(fills), cmap=_SHADES, vmin=0, vmax=1, edgecolors="white", linewidth=0.8
        )
        for column, period in enumerate(self._schedule):
            short, bought = set(period.short_links), _bought_by_link(period)
            for row, link in enumerate(links):
                if link in short or link in bought:
                    colour = PURPLE if link in short else ORANGE
                    axes.add_patch(
                        Rectangle(
                            (column + 0.02, row + 0.06), 0.96, 0.88, fill=False, ec=colour, lw=points / 5
                        )
                    )
                if link in period.fills:
                    texts = _texts(period.fills[link], bought.get(link, []), link in short)
                    text = next((each for each in texts if inches(each, points) < cell - 0.05), "")
                    colour = "white" if period.fills[link] > _WHITE_TEXT_FROM else INK
                    axes.text(
                        column + 0.5, row + 0.53, text, ha="center", va="center", size=points, color=colour
                    )
        numbers = [str(each.number) for each in self._schedule]
        every = math.ceil((inches(numbers[-1], points) + 0.08) / cell)
        axes.set_xticks(np.arange(len(numbers))[::every] + 0.5, numbers[::every], weight="bold")
        axes.set_yticks(np.arange(len(links)) + 0.5, [self._names[link] for link in links])
        axes.tick_params(length=0, labelsize=points, labeltop=True, labelbottom=False)
        axes.annotate(
            "Period",
            (0, 1),
            (-3.5, 5),
            "axes fraction",
            "offset points",
            ha="right",
            size=points,
            color=MUTED,
        )
        axes.invert_yaxis()
        axes.spines[:].set_visible(False)

    def _legend(self) -> list[Patch]:
        schedule = self._schedule
        bought = [each for period in schedule for each in period.upgrades]
        signs = ["+band"] * any(each.band for each in bought)
        signs += ["new link"] * any(not each.band for each in bought)
        entries = [
            (Patch(color=_SHADES(0.2), label="20% full"), True),
            (Patch(color=_SHADES(1.0), label="100% full"), True),
            (Patch(color=_SHADES(np.nan), label="Dark"), len(schedule[0].fills) < len(schedule[-1].fills)),
            (Patch(fill=False, ec=ORANGE, lw=1.5, label=f"Bought: {' or '.join(signs)}"), bool(bought)),
            (
                Patch(fill=False, ec=PURPLE, lw=1.5, label="! Requests found no room here"),
                any(each.short_links for each in schedule),
            ),
        ]
        return [patch for patch, is_shown in entries if is_shown]


def _bought_by_link(period: Period) -> dict[str, list[str]]:
    signs: dict[str, list[str]] = {}
    for upgrade in sorted(period.upgrades, key=lambda each: bool(each.band)):
        for link in upgrade.links:
            signs.setdefault(link, []).append(f"+{label(upgrade.band, 8)}" if upgrade.band else "new")
    return signs


def _texts(fill: float, bought: Sequence[str], is_short: bool) -> list[str]:
    """What a cell might say, the longest first."""
    signs = [*bought, *"!" * is_short]
    return [
        " ".join([f"{fill:.0%}", *signs]),
        " ".join(signs),
        "".join(signs),
        "+" * bool(bought) + "!" * is_short,
    ]
