"""The finished pictures and reports, as the bytes of their files."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from matplotlib.figure import Figure

from spectrum_planner.errors import InputError
from spectrum_planner.findings.explanation import Explanation
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.growth import Growth
from spectrum_planner.findings.restoration import Recoveries
from spectrum_planner.formats.output import write_files
from spectrum_planner.model.plan import Plan
from spectrum_planner.report.change_words import change_counts
from spectrum_planner.report.charts.changes_map import fill_with_changes
from spectrum_planner.report.charts.explanation_chart import explanation_sheet
from spectrum_planner.report.charts.failures_chart import FAILURES_KEY, fill_with_failures
from spectrum_planner.report.charts.map_sheets import map_picture, names_in, sheet_for
from spectrum_planner.report.charts.sheet import Sheet
from spectrum_planner.report.charts.style import PAGE, chart_style, figure_bytes
from spectrum_planner.report.charts.topology import TOPOLOGY_KEY, fill_with_topology
from spectrum_planner.report.growth.chart import growth_picture
from spectrum_planner.report.growth.pdf import growth_blocks
from spectrum_planner.report.layout import lay_out
from spectrum_planner.report.page.html_map import html_map
from spectrum_planner.report.pdf.blocks import Block, pdf_bytes
from spectrum_planner.report.pdf.comparison_report import comparison_blocks, shares_picture
from spectrum_planner.report.pdf.plan_report import plan_blocks
from spectrum_planner.report.restoration.chart import RESTORATION_KEY, fill_with_restoration
from spectrum_planner.report.restoration.pdf import restoration_blocks
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.checker import require_valid

_MAP_KINDS = ("png", "pdf", "svg", "html")


def draw(scenario: Scenario, plan: Plan, path: str | os.PathLike[str] | None = None) -> Figure:
    """The spectrum map as a matplotlib figure. With `path` it is also saved, as PNG, PDF, SVG or HTML."""
    kind = None if path is None else map_kind(Path(path))
    require_valid(scenario, plan)
    findings, layout = Findings(scenario, plan), lay_out(scenario, [plan])
    with chart_style(names_in(scenario)):
        figure = map_picture([findings], layout).figure
        if path is not None and kind:
            data = html_map(findings, layout) if kind == "html" else figure_bytes(figure, kind)
            write_files({Path(path): data}, scenario.files)
    return figure


def map_kind(path: Path) -> str:
    if (kind := path.suffix.lower()[1:]) not in _MAP_KINDS:
        raise InputError(f"{path}: a map cannot be written with this suffix. Use .png, .pdf, .svg or .html.")
    return kind


def plan_pictures(findings: Findings) -> dict[str, bytes]:
    scenario, layout = findings.offered, lay_out(findings.offered, [findings.plan])
    with chart_style(names_in(scenario)):
        # Finding room for the sites' names is slow, so the report and the picture share one drawing.
        topology = None if scenario.network.is_line else fill_with_topology(Sheet(), findings)
        with _setting(scenario, plan_blocks(findings, layout, topology)) as report:
            sheets = {"spectrum.png": map_picture([findings], layout)}
            if findings.plan.max_moves is not None:
                sheets["changes.png"] = sheet_for(scenario, layout, change_counts(findings)[0], 2)
                fill_with_changes(sheets["changes.png"], findings, layout, range(len(layout.lanes)))
            if topology:
                sheets["topology.png"] = topology.with_title(scenario.name, TOPOLOGY_KEY)
            return _as_png(sheets) | {"map.html": html_map(findings, layout), "report.pdf": report.result()}


def comparison_pictures(compared: Sequence[Findings]) -> dict[str, bytes]:
    scenario = compared[0].offered
    layout = lay_out(scenario, [findings.plan for findings in compared])
    with chart_style(names_in(scenario)), _setting(scenario, comparison_blocks(compared, layout)) as report:
        sheets = {"comparison.png": map_picture(compared, layout)}
        if compared[0].plan.objective == "fair":
            sheets["shares.png"] = shares_picture(compared)
        return _as_png(sheets) | {"report.pdf": report.result()}


def failures_png(findings: Findings) -> bytes:
    with chart_style(names_in(findings.scenario)):
        return figure_bytes(
            fill_with_failures(Sheet(PAGE, findings.scenario.name, FAILURES_KEY), findings).figure, "png"
        )


def restoration_pictures(findings: Findings, recoveries: Recoveries) -> dict[str, bytes]:
    scenario = findings.scenario
    with (
        chart_style(names_in(scenario)),
        _setting(scenario, restoration_blocks(findings, recoveries)) as report,
    ):
        sheet = fill_with_restoration(Sheet(PAGE, scenario.name, RESTORATION_KEY), findings, recoveries)
        return _as_png({"failures.png": sheet}) | {"failures.pdf": report.result()}


def growth_pictures(growth: Growth) -> dict[str, bytes]:
    scenario = growth.scenario
    with chart_style(names_in(scenario)), _setting(scenario, growth_blocks(growth)) as report:
        return _as_png({"growth.png": growth_picture(growth)}) | {"growth.pdf": report.result()}


def explanation_png(scenario: Scenario, plan: Plan, found: Explanation) -> bytes:
    with chart_style([*names_in(scenario), *(row.id or "" for row in scenario.reserved)]):
        return figure_bytes(explanation_sheet(scenario, plan, found).figure, "png")


def _as_png(sheets: Mapping[str, Sheet]) -> dict[str, bytes]:
    return {name: figure_bytes(sheet.figure, "png") for name, sheet in sheets.items()}


@contextmanager
def _setting(scenario: Scenario, blocks: Iterable[Block]) -> Iterator[Future[bytes]]:
    """Have Typst set a report on another core while the block runs."""
    with ThreadPoolExecutor(1) as pool:
        yield pool.submit(pdf_bytes, scenario.name, list(blocks), names_in(scenario))
