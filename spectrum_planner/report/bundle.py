"""The folders that the commands write. Matplotlib is imported only when there is one to write."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from spectrum_planner.errors import warn
from spectrum_planner.findings.explanation import Explanation, Remedy
from spectrum_planner.findings.failures import Failure
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.transceivers import Stock
from spectrum_planner.formats.moves_table import MOVES_FILE, moves_csv
from spectrum_planner.formats.output import write_files
from spectrum_planner.formats.plan_file import plan_bytes
from spectrum_planner.formats.purchases_table import PURCHASES_FILE, purchases_csv
from spectrum_planner.formats.scenario_writer import json_bytes
from spectrum_planner.formats.spreadsheet import csv_bytes
from spectrum_planner.formats.trunks_table import TRUNKS_FILE, trunks_csv
from spectrum_planner.model.documents import Document
from spectrum_planner.model.plan import Plan
from spectrum_planner.report.failure_table import hits_reserved, trunks_down
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import join_names

_TRANSCEIVERS_FILE = "transceivers.csv"
_RESTORATION_FILES = ("restored.csv", "failures.pdf")
_RESULTS = (
    *("plan.json", "assignments.csv", "plan.xlsx"),
    *(TRUNKS_FILE, MOVES_FILE, PURCHASES_FILE, _TRANSCEIVERS_FILE),
    *("spectrum.png", "map.html", "changes.png", "topology.png", "comparison.png", "shares.png"),
    *("failures.json", "failures.csv", "failures.png", *_RESTORATION_FILES),
)


def plan_files(scenario: Scenario, workbook: bool, is_live: bool, is_groomed: bool) -> list[str]:
    extras = ["topology.png"] * (not scenario.network.is_line) + ["plan.xlsx"] * workbook
    extras += [TRUNKS_FILE] * is_groomed
    extras += [MOVES_FILE, "changes.png"] * is_live
    extras += [PURCHASES_FILE] * bool(scenario.upgrades)
    extras += [_TRANSCEIVERS_FILE] * any(request.max_gbps for request in scenario.requests)
    return ["plan.json", "assignments.csv", "spectrum.png", "map.html", "report.pdf", *extras]


def write_plan(findings: Findings, folder: Path, names: Sequence[str]) -> None:
    from spectrum_planner.report.drawing import plan_pictures

    scenario, plan = findings.scenario, findings.plan
    pictures = plan_pictures(findings) | {MOVES_FILE: moves_csv(plan), PURCHASES_FILE: purchases_csv(plan)}
    pictures[TRUNKS_FILE] = trunks_csv(plan)
    pictures[_TRANSCEIVERS_FILE] = csv_bytes(Stock._fields, findings.transceivers)
    files = {folder / name: pictures.get(name) or plan_bytes(plan, folder / name) for name in names}
    write_files(files, scenario.files)
    _warn_of_stale(folder, names)


def _warn_of_stale(folder: Path, written: Collection[str], results: Iterable[str] = _RESULTS) -> None:
    if stale := [name for name in results if name not in written and (folder / name).exists()]:
        warn(f"{folder}: {', '.join(stale)} came from an earlier run, and may not match this one.")


def comparison_files(keys: Iterable[str]) -> list[str]:
    return [*(f"{key}.json" for key in keys), "comparison.png", "shares.png", "report.pdf"]


def write_comparison(compared: Mapping[str, Findings], folder: Path) -> list[str]:
    """Write each plan and the pictures that compare them into `folder`, and return the files' names."""
    from spectrum_planner.report.drawing import comparison_pictures

    everyone = list(compared.values())
    files = {
        f"{key}.json": plan_bytes(findings.plan, Path(f"{key}.json")) for key, findings in compared.items()
    }
    files |= comparison_pictures(everyone)
    write_files({folder / name: data for name, data in files.items()}, everyone[0].scenario.files)
    _warn_of_stale(folder, files)
    return list(files)


def failures_document(findings: Findings) -> Document:
    keys = ["kind", "name", "lost", "profit"] + ["backups"] * bool(findings.sharing.places)
    keys += ["gbps"] * bool(findings.gbps) + ["reserved"] * hits_reserved(findings)
    entries = [{key: getattr(each, key) for key in keys} for each in findings.failures]
    if findings.trunks:
        down = trunks_down(findings)
        entries = [entry | {"trunks": down[entry["kind"], entry["name"]]} for entry in entries]
    return {"failures": entries}


def write_failures(findings: Findings, folder: Path, inputs: Collection[Path]) -> list[str]:
    from spectrum_planner.report.drawing import failures_png

    rows = (
        [join_names(cell) if isinstance(cell, list) else cell for cell in each] for each in findings.failures
    )
    files = {
        "failures.json": json_bytes(failures_document(findings)),
        "failures.csv": csv_bytes(Failure._fields, rows),
        "failures.png": failures_png(findings),
    }
    write_files({folder / name: data for name, data in files.items()}, inputs)
    _warn_of_stale(folder, files, _RESTORATION_FILES)
    return list(files)


def write_explanation(
    scenario: Scenario,
    plan: Plan,
    found: Explanation,
    applied: Remedy | None,
    folder: Path,
    inputs: Collection[Path],
) -> list[str]:
    """With the plan of a remedy that is applied, and its scenario if that differs."""
    from spectrum_planner.report.drawing import explanation_png

    files = {
        "explanation.json": json_bytes(found.to_dict()),
        "explanation.png": explanation_png(scenario, plan, found),
    }
    if applied:
        files |= {name: plan_bytes(applied.plan, Path(name)) for name in ("plan.json", "assignments.csv")}
        if applied.plan.trunks:
            files[TRUNKS_FILE] = trunks_csv(applied.plan)
        if applied.plan.max_moves is not None:
            files[MOVES_FILE] = moves_csv(applied.plan)
        if applied.plan.upgrades is not None:
            files[PURCHASES_FILE] = purchases_csv(applied.plan)
        if applied.scenario is not scenario:
            files["scenario.json"] = json_bytes(applied.scenario.to_dict())
    write_files({folder / name: data for name, data in files.items()}, inputs)
    if applied:
        _warn_of_stale(folder, files, (*_RESULTS, "report.pdf", "scenario.json"))
    return list(files)
