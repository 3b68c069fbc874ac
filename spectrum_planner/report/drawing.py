"""The finished pictures and reports, as the bytes of their files."""

import os
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from spectrum_planner.errors import InputError
from spectrum_planner.findings.findings import Findings
from spectrum_planner.formats.output import write_files
from spectrum_planner.model.plan import Plan
from spectrum_planner.report.charts.changes_map import fill_with_changes
from spectrum_planner.report.charts.map_sheets import map_picture, names_in, sheet_for
from spectrum_planner.report.charts.sheet import pdf_bytes
from spectrum_planner.report.charts.style import chart_style, figure_bytes
from spectrum_planner.report.layout import lay_out
from spectrum_planner.report.page.html_map import html_map
from spectrum_planner.report.pdf.comparison_report import comparison_pages, shares_picture
from spectrum_planner.report.pdf.plan_report import plan_pages, topology_page
from spectrum_planner.report.summary import change_lines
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
    scenario, layout = findings.scenario, lay_out(findings.scenario, [findings.plan])
    with chart_style(names_in(scenario)):
        files = {
            "spectrum.png": figure_bytes(map_picture([findings], layout).figure, "png"),
            "map.html": html_map(findings, layout),
            "report.pdf": pdf_bytes(scenario.name, plan_pages(findings, layout)),
        }
        if findings.plan.max_moves is not None:
            sheet = sheet_for(scenario, change_lines(findings)[0], 2)
            fill_with_changes(sheet, findings, layout, range(len(layout.lanes)), footer=0.1)
            files["changes.png"] = figure_bytes(sheet.figure, "png")
        if not scenario.network.is_line:
            files["topology.png"] = figure_bytes(topology_page(findings, scenario.name).figure, "png")
    return files


def comparison_pictures(compared: Sequence[Findings]) -> dict[str, bytes]:
    scenario = compared[0].scenario
    layout = lay_out(scenario, [findings.plan for findings in compared])
    with chart_style(names_in(scenario)):
        files = {
            "comparison.png": figure_bytes(map_picture(compared, layout).figure, "png"),
            "report.pdf": pdf_bytes(scenario.name, comparison_pages(compared, layout)),
        }
        if compared[0].plan.objective == "fair":
            files["shares.png"] = figure_bytes(shares_picture(compared).figure, "png")
    return files
