"""A sweep as a chart: one key across, and a line for each combination of the others."""

import math
from collections import defaultdict

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from spectrum_planner.model.sweep import Run, Sweep, bought, candidates_note, demand_note, describe_sweep
from spectrum_planner.report.charts.palette import INK, MUTED, SERIES
from spectrum_planner.report.charts.sheet import BODY_TOP, MARGIN, Sheet
from spectrum_planner.report.charts.style import chart_style, figure_bytes, label, tidy_axes
from spectrum_planner.words import amount

_COLOURS = (*SERIES, "#33bbee", "#cc3311", INK)
_MARKERS = "osD^v"
_MOST_NAMED = 15
_PANEL = 4.45
# By objective: the title, figure and limit of the first panel, and what a move buys.
_MEASURES = {
    "profit": (("Profit", "profit", "bound"), "Profit"),
    "spectrum": (("Slots used", "slots_used", "slots_bound"), "Slots freed"),
    "cost": (("Cost", "cost", "cost_bound"), "Cost saved"),
}


def sweep_png(sweep: Sweep) -> bytes:
    values = {key: list(dict.fromkeys(run.values[key] for run in sweep.runs)) for key in sweep.runs[0].values}
    across = max(
        values,
        key=lambda key: (
            len(values[key]) > 1,
            key == "max_moves",
            key != "seed",
            not isinstance(values[key][0], str),
            len(values[key]),
        ),
    )
    lines: dict[str, list[Run]] = defaultdict(list)
    for run in sweep.runs:
        others = (
            f"{key} = {value}" for key, value in run.values.items() if key != across and len(values[key]) > 1
        )
        lines[", ".join(others)].append(run)
    objectives = {run.plan.objective for run in sweep.runs if run.plan}
    main, bought_label = _MEASURES.get(objectives.pop() if len(objectives) == 1 else "", _MEASURES["profit"])
    with chart_style([sweep.scenario, *lines, *map(str, values[across])]):
        legend_rows = math.ceil((1 + min(len(lines), _MOST_NAMED)) / 3)
        sheet = Sheet(
            (11.69, 6.1 + 0.2 * legend_rows), sweep.scenario, f"{describe_sweep(sweep)}. {demand_note(sweep)}"
        )
        panels = [
            sheet.axes(MARGIN + 0.7 + at * (_PANEL + 0.85), BODY_TOP + 0.2, _PANEL, 3.7) for at in (0, 1)
        ]
        panels[1].sharex(panels[0])
        _draw(panels[0], lines, across, values[across], *main)
        if across == "max_moves" and len(values[across]) > 1:
            _draw_worth_of_moves(panels[1], lines, bought_label)
        else:
            _draw(panels[1], lines, across, values[across], "Requests served", "served", None)
        panels[0].plot(
            [],
            [],
            color=MUTED,
            linestyle=":",
            marker="_",
            label="Proved bound"
            + (", on the candidate routes where they apply" if candidates_note(sweep) else ""),
        )
        sheet.figure.legend(
            *panels[0].get_legend_handles_labels(), ncols=3, loc="lower center", bbox_to_anchor=(0.5, 0.02)
        )
        return figure_bytes(sheet.figure, "png")


def _draw_worth_of_moves(axes: Axes, lines: dict[str, list[Run]], unit: str) -> None:
    for at, runs in enumerate(lines.values()):
        if steps := bought(runs):
            edges, gains = [steps[0][0], *(high for _, high, _ in steps)], [gain for *_, gain in steps]
            axes.stairs(gains, edges, color=_COLOURS[at % len(_COLOURS)], alpha=0.75, fill=len(lines) == 1)
    axes.set(title="What each further move buys", xlabel="max_moves", ylabel=unit)
    axes.yaxis.set_major_formatter(lambda value, _: amount(value))
    tidy_axes(axes)


def _draw(
    axes: Axes,
    lines: dict[str, list[Run]],
    across: str,
    ticks: list[str | float],
    title: str,
    figure: str,
    limit: str | None,
) -> None:
    """Plot one figure of the plans against the key `across`, with its proved `limit` dotted.

    A failed run leaves a gap in its line. Words and seeds have no order, so their points are not
    joined.
    """
    ordered = not isinstance(ticks[0], str) and across != "seed"
    place = {value: value if ordered else at for at, value in enumerate(ticks)}
    for at, (name, runs) in enumerate(lines.items()):
        runs = sorted(runs, key=lambda run: place[run.values[across]])
        places, colour = [place[run.values[across]] for run in runs], _COLOURS[at % len(_COLOURS)]
        shown = label(name, 52) if at < _MOST_NAMED else ""
        heights = [getattr(run.plan, figure, math.nan) for run in runs]
        axes.plot(
            places,
            heights,
            "-" if ordered else " ",
            color=colour,
            marker=_MARKERS[at % 5],
            markersize=5,
            label=shown,
        )
        if limit:
            limits = [getattr(run.plan, limit, math.nan) for run in runs]
            axes.plot(
                places, limits, ":" if ordered else " ", color=colour, marker="_", markersize=11, linewidth=1
            )
    if len(ticks) <= 12 or not ordered:
        axes.set_xticks(list(place.values()), [label(str(value), 16) for value in ticks])
        for tick in axes.get_xticklabels() if sum(len(str(value)) for value in ticks) > 55 else ():
            tick.set(rotation=20, horizontalalignment="right")
    if not ordered:
        axes.set_xlim(-0.5, len(ticks) - 0.5)
    axes.set(title=title, xlabel=across)
    axes.yaxis.set_major_locator(
        MaxNLocator(7, integer=figure not in ("profit", "cost"), steps=[1, 2, 5, 10], min_n_ticks=1)
    )
    axes.yaxis.set_major_formatter(lambda value, _: amount(value))
    tidy_axes(axes)
