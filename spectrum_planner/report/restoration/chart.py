"""The worst failures as bars: what comes back and by which links, and what stays down and for which links."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from spectrum_planner.findings.failures import KINDS
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.restoration import ENDS_THERE, Recoveries, Recovery, Restoration
from spectrum_planner.report.charts.palette import GREEN, INK, MUTED, ORANGE
from spectrum_planner.report.charts.sheet import MARGIN, WIDTH, Sheet
from spectrum_planner.report.charts.style import inches, label, tidy_axes
from spectrum_planner.report.failure_table import failure_name
from spectrum_planner.report.restoration.tables import link_list, without_a_route
from spectrum_planner.words import amount

RESTORATION_KEY = (
    "What comes back when one link, site or risk fails. Of each kind, those that leave most down come first."
)
_PARTS = {"Restored": GREEN, "Stays down": ORANGE, "Ends at the failed site": "#b8c0c8"}
_CAUSE_COLOUR = "#b3480f"
_MOST_BARS, _MOST_LINKS = 12, 4
_NOTES_WIDTH, _NOTE_POINTS, _LINE_POINTS = 4.3, 6.5, 7.2


def fill_with_restoration(sheet: Sheet, findings: Findings, recoveries: Recoveries) -> Sheet:
    if not (shown := worst_failures(recoveries)):
        sheet.figure.text(0.5, 0.5, "No failure has a restoration to show.", ha="center", color=MUTED)
        return sheet
    names = [f"{each.failure.kind} {label(failure_name(findings, each.failure), 34)}" for each, _ in shown]
    room = 0.2 + max(inches(name, 8) for name in names)
    height = min(sheet.height - sheet.top - 1.0, 0.5 * len(shown))
    axes = sheet.axes(MARGIN + room, sheet.top + 0.3, WIDTH - room - _NOTES_WIDTH, height)
    parts, left = [_parts(recoveries, found) for _, found in shown], [0.0] * len(shown)
    for (name, colour), widths in zip(_PARTS.items(), zip(*parts)):
        if any(widths):
            axes.barh(range(len(shown)), widths, 0.62, left, color=colour, label=name)
        left = [one + other for one, other in zip(left, widths)]
    bounds = [found.bound if found.carried_bound is None else found.carried_bound for _, found in shown]
    axes.plot(bounds, range(len(shown)), "|", color=INK, markersize=15, label="Bound", clip_on=False)
    for row, (_, found) in enumerate(shown):
        _write_links(axes, row, findings, found)
    axes.set_yticks(range(len(shown)), names)
    axes.set(
        xlabel=_title(findings, recoveries), xlim=(0, 1.02 * max(left) or 1), ylim=(len(shown) - 0.5, -0.5)
    )
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.xaxis.set_major_formatter(lambda value, _: amount(value))
    axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False, fontsize=8, borderaxespad=0.4
    )
    tidy_axes(axes, "x")
    return sheet


def worst_failures(recoveries: Recoveries) -> list[tuple[Recovery, Restoration]]:
    """By what stays down, and then by what is rerouted. What ends at a failed site does not count."""

    def harm(pair: tuple[Recovery, Restoration]) -> tuple[float, float]:
        restored, stays_down, _ = _parts(recoveries, pair[1])
        return stays_down, restored

    done = [(each, each.restoration) for each in recoveries.felt if each.restoration]
    done.sort(key=harm, reverse=True)
    kinds = [own for kind in KINDS if (own := [pair for pair in done if pair[0].failure.kind == kind])]
    return [pair for own in kinds for pair in own[: _MOST_BARS // len(kinds)]]


def _parts(recoveries: Recoveries, found: Restoration) -> tuple[float, float, float]:
    lost = sum(recoveries.measure(fate.before) for fate in found.fates)
    ending = sum(recoveries.measure(fate.before) for fate in found.fates if fate.after.reason == ENDS_THERE)
    restored = sum(map(recoveries.measure, found.restored))
    return restored, max(0, round(lost - ending - restored, 9)), ending


def _title(findings: Findings, recoveries: Recoveries) -> str:
    if recoveries.carries_most:
        return "Gb/s and slots lost" if findings.in_slots else "Gb/s lost"
    return "Profit lost"


def _write_links(axes: Axes, row: int, findings: Findings, found: Restoration) -> None:
    back = f"{len(found.restored):,} of {len(found.fates):,} back"
    lines = [(_fitted(findings, f"{back}, over ", found.rerouted_over) if found.restored else back, INK)]
    if causes := without_a_route(found):
        lines.append((", ".join(causes), _CAUSE_COLOUR))
    if found.blocked_by:
        lines.append((_fitted(findings, "No room on ", found.blocked_by), _CAUSE_COLOUR))
    for at, (text, colour) in enumerate(lines):
        axes.annotate(
            text,
            (1, row),
            xytext=(8, _LINE_POINTS * ((len(lines) - 1) / 2 - at)),
            xycoords=axes.get_yaxis_transform(),
            textcoords="offset points",
            va="center",
            size=_NOTE_POINTS,
            color=colour,
        )


def _fitted(findings: Findings, opening: str, links: list[str]) -> str:
    """With as many of the links as there is room for."""
    for most in range(_MOST_LINKS, 0, -1):
        if inches(text := opening + link_list(findings, links, most), _NOTE_POINTS) < _NOTES_WIDTH - 0.15:
            break
    return label(text, 110 if most > 1 else 80)
