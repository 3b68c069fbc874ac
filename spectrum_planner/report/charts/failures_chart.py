"""The worst failures of each kind, side by side on one scale."""

from collections.abc import Callable

from matplotlib.ticker import MaxNLocator

from spectrum_planner.findings.failures import KINDS, Failure
from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.charts.palette import MUTED, SERIES
from spectrum_planner.report.charts.sheet import MARGIN, WIDTH, Sheet
from spectrum_planner.report.charts.style import inches, label, tidy_axes
from spectrum_planner.report.failure_table import failure_name
from spectrum_planner.words import amount, counted

FAILURES_KEY = (
    "What goes down when one link, site or risk fails. Nothing saves a request that ends at the site."
)
_MOST_BARS = 20


def fill_with_failures(sheet: Sheet, findings: Findings) -> Sheet:
    kinds = {
        kind: own for kind in KINDS if (own := [each for each in findings.failures if each.kind == kind])
    }
    title, loss = _measure(findings)
    losses = list(map(loss, findings.failures))
    rows = min(_MOST_BARS, max(map(len, kinds.values())))
    height = min(sheet.height - sheet.top - 0.9, 0.5 * rows)
    names = {
        kind: [
            label(failure_name(findings, each), 30 if len(kinds) > 2 else 34) for each in every[:_MOST_BARS]
        ]
        for kind, every in kinds.items()
    }
    rooms = {kind: 0.25 + max(inches(name, 8) for name in own) for kind, own in names.items()}
    width, left = (WIDTH - sum(rooms.values())) / len(kinds), MARGIN
    low, high = min(0, *losses), max(losses)
    for (kind, every), colour in zip(kinds.items(), SERIES):
        worst = every[:_MOST_BARS]
        axes = sheet.axes(left + rooms[kind], sheet.top + 0.3, width, height)
        left += rooms[kind] + width
        bars = axes.barh(range(len(worst)), list(map(loss, worst)), 0.7, color=colour)
        axes.bar_label(
            bars, [counted(len(each.lost), "request") for each in worst], padding=3, size=7, color=MUTED
        )
        axes.set_yticks(range(len(worst)), names[kind])
        axes.set(xlabel=title, xlim=(low, high + ((high - low) or 1) * 0.75 / (width - 0.75)))
        axes.set_ylim(rows - 0.4, -0.6)
        axes.set_title(
            f"{kind.capitalize()}s" + f": worst {len(worst)} of {len(every):,}" * (len(every) > len(worst)),
            size=10,
        )
        axes.xaxis.set_major_locator(MaxNLocator(2 if len(kinds) > 2 else 3))
        axes.xaxis.set_major_formatter(lambda value, _: amount(value))
        tidy_axes(axes, "x")
    return sheet


def _measure(findings: Findings) -> tuple[str, Callable[[Failure], float]]:
    if findings.carries_most:
        return "Gb/s lost", lambda failure: failure.gbps
    return "Profit lost", lambda failure: failure.profit
