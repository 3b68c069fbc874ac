"""The PDF report of a restoration."""

from collections.abc import Iterator

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.restoration import Recoveries
from spectrum_planner.report.charts.sheet import IN_REPORT, Sheet
from spectrum_planner.report.pdf.blocks import Block, cards, chart, column_section, section
from spectrum_planner.report.restoration import tables
from spectrum_planner.report.restoration.chart import RESTORATION_KEY, fill_with_restoration

_MOST_LINKS = 8
_MOST_ROWS = 1_000  # Every failure loses many requests, so a table of all could run to hundreds of pages.
_BELOW_THE_CARDS = (IN_REPORT[0], 5.3)


def restoration_blocks(findings: Findings, recoveries: Recoveries) -> Iterator[Block]:
    yield section(findings.scenario.name, " ".join([RESTORATION_KEY, *tables.undone_lines(recoveries)[:1]]))
    yield cards(tables.key_figures(recoveries))
    yield chart(fill_with_restoration(Sheet(_BELOW_THE_CARDS), findings, recoveries))
    subtitle = " ".join(["The worst first.", *tables.remarks(findings, recoveries)])
    columns = tables.recovery_columns(findings, recoveries, _MOST_LINKS)
    yield from column_section("Each failure", subtitle, columns, recoveries.felt)
    for title, subtitle, of_requests, rows in (
        (
            f"Where each {findings.carrier_noun} goes",
            "Each new route passed the verifier.",
            tables.restored_columns(findings),
            tables.restored_rows(recoveries),
        ),
        (
            "What stays down, or comes back in part",
            "With room on the links that are named, it would fit. Those that end at a failed site are left out.",
            tables.short_columns(findings),
            tables.short_rows(recoveries),
        ),
    ):
        if len(rows) > _MOST_ROWS:
            subtitle += f" These are the first {_MOST_ROWS:,} of {len(rows):,}; restored.csv has all."
        yield from column_section(title, subtitle, of_requests, rows[:_MOST_ROWS])
