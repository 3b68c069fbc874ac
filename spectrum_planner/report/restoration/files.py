"""The files of `failures --restore`. They add to those of `failures`."""

from collections.abc import Collection, Iterator
from pathlib import Path

from spectrum_planner.findings.failures import Failure
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.restoration import Fate, Recoveries, Recovery, Restoration
from spectrum_planner.formats.output import write_files
from spectrum_planner.formats.scenario_writer import json_bytes
from spectrum_planner.formats.spreadsheet import csv_bytes
from spectrum_planner.model.documents import Document
from spectrum_planner.model.plan import COVERS, assignment_dict, block_rows
from spectrum_planner.report.bundle import failures_document
from spectrum_planner.words import join_names

FILES = ("failures.json", "failures.csv", "restored.csv", "failures.png", "failures.pdf")
_FAILURE_COLUMNS = (
    *Failure._fields,
    *("restored", "restored_profit", "restored_bound", "optimal", "restored_gbps", "carried_bound"),
    *("blocked_by", "error"),
)
_REQUEST_COLUMNS = (
    *("kind", "name", "id", "route", "links"),
    *("first_slot", "slots", "n", "m", "center_thz", "profit", "gbps"),
    *("transceiver_mode", "lightpath", "km", "margin_db", "reason", "blocked_by"),
)


def restoration_document(findings: Findings, recoveries: Recoveries) -> Document:
    entries = zip(failures_document(findings)["failures"], recoveries.each)
    return {
        "bound_covers": COVERS[recoveries.on_candidates],
        "failures": [entry | _keys(findings, recovery) for entry, recovery in entries],
    }


def write_restoration(
    findings: Findings, recoveries: Recoveries, folder: Path, inputs: Collection[Path]
) -> None:
    from spectrum_planner.report.drawing import restoration_pictures

    files = {
        "failures.json": json_bytes(restoration_document(findings, recoveries)),
        "failures.csv": _table(_FAILURE_COLUMNS, (_failure_row(findings, each) for each in recoveries.each)),
        "restored.csv": _table(
            _REQUEST_COLUMNS + ("trunks",) * bool(findings.trunks), _request_rows(recoveries)
        ),
        **restoration_pictures(findings, recoveries),
    }
    write_files({folder / name: files[name] for name in FILES}, inputs)


def _keys(findings: Findings, recovery: Recovery) -> Document:
    if (found := recovery.restoration) is None:
        return {"restored_profit": None, "restored_bound": None, "restored": None, "error": recovery.error}
    return _figures(findings, found) | {
        "restored": [assignment_dict(given) for given in found.restored],
        "unrestored": [_unrestored(fate) for fate in found.fates if not fate.after.is_served],
        **({"restored_trunks": _restored_trunks(found)} if findings.trunks else {}),
    }


def _restored_trunks(found: Restoration) -> list[Document]:
    return [assignment_dict(fate.after) for fate in found.trunks if fate.after.blocks]


def _figures(findings: Findings, found: Restoration) -> Document:
    return {
        "restored_profit": found.profit,
        "restored_bound": found.bound,
        "optimal": found.is_optimal,
        **({"restored_gbps": found.gbps} if findings.gbps else {}),
        **({} if found.carried_bound is None else {"carried_bound": found.carried_bound}),
        "blocked_by": found.blocked_by,
    }


def _unrestored(fate: Fate) -> Document:
    return {"id": fate.after.id, "reason": fate.after.reason, "blocked_by": list(fate.blocked_by)}


def _failure_row(findings: Findings, recovery: Recovery) -> Document:
    row = recovery.failure._asdict() | {"error": recovery.error}
    if found := recovery.restoration:
        row |= _figures(findings, found) | {"restored": [given.id for given in found.restored]}
    return row


def _request_rows(recoveries: Recoveries) -> Iterator[Document]:
    """A row for each block of a restored request, and one for each request that stays down. Trunks come last."""
    for failure, fate in (*recoveries.fates, *recoveries.trunk_fates):
        own = {"kind": failure.kind, "name": failure.name, "blocked_by": list(fate.blocked_by)}
        yield from (row | own for row in block_rows(fate.after))


def _table(header: tuple[str, ...], rows: Iterator[Document]) -> bytes:
    cells = (map(row.get, header) for row in rows)
    return csv_bytes(
        header, ([join_names(cell) if isinstance(cell, list) else cell for cell in row] for row in cells)
    )
