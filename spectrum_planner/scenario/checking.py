"""From the keys of a file or a program to checked contents. Every fault is gathered before any is raised."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from spectrum_planner.errors import Faults, warn
from spectrum_planner.model.contents import Contents
from spectrum_planner.model.documents import Document
from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Mode, Request
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.bands import read_bands, resolve_bands
from spectrum_planner.scenario.links import line_rows, read_network, unique
from spectrum_planner.scenario.modes import read_modes
from spectrum_planner.scenario.optics import read_optics
from spectrum_planner.scenario.requests import read_requests
from spectrum_planner.scenario.reserved import read_reserved
from spectrum_planner.scenario.settings import check_size, read_settings
from spectrum_planner.scenario.traffic import traffic_rows
from spectrum_planner.tables.reader import Row, read_rows
from spectrum_planner.tables.table import Sheet, Table, as_table


def checked_contents(
    keys: Mapping[str, object], origin: str, faults: Faults, files: Sequence[Path] = ()
) -> Contents:
    """Check a scenario's settings and tables, and put them in normal form. `origin` names them in faults.

    Raises InputError with the faults found here, beside any that are in `faults` already.
    """
    settings, rows = read_settings(keys, origin, faults), _rows_by_table(keys, origin, faults)
    bands, spans, settings = read_bands(rows["bands"], settings, origin, faults)
    resolve_bands(rows["links"], rows["bands"])
    resolve_bands(rows["modes"], rows["bands"])
    network = read_network(rows["sites"], rows["links"], settings.one_way)
    if not network.links:
        if not faults:
            faults.add(origin, 'there is no network. Add line = ["A", "B", …] or a links table.')
        faults.raise_if_any()
    mode_rows = unique(rows["modes"], "name", fold=True)
    modes = read_modes(mode_rows, settings.grid)
    if keys.get("traffic") is not None:
        taken = {row["id"] for row in rows["requests"] if "id" in row}
        rows["requests"] += traffic_rows(keys["traffic"], f"{origin}, traffic", network, taken, faults)
    requests = read_requests(rows["requests"], network, [row["name"] for row in mode_rows], settings.grid)
    holds = read_reserved(
        rows["reserved"], network, settings.grid, {each.id for each in requests}, settings.guard_slots
    )
    _check_lengths(
        rows["links"], network, requests, modes, origin if keys.get("line") is not None else None, faults
    )
    check_size(len(network.links), settings, origin, faults)
    gnpy = _gnpy_section(keys.get("gnpy") or {}, origin, faults)
    optics = read_optics(gnpy.get("measured"), network, modes, rows["links"], origin, faults)
    faults.raise_if_any()
    return Contents(
        **asdict(settings),
        sites=network.sites,
        links=network.links,
        requests=requests,
        reserved=tuple(hold.row for hold in holds),
        modes=modes,
        bands=bands,
        spans=spans,
        optics=optics,
        gnpy=gnpy,
        network=network,
        holds=holds,
        files=tuple(files),
    )


def _rows_by_table(keys: Mapping[str, object], origin: str, faults: Faults) -> dict[str, list[Row]]:
    """Each table's rows with their cells parsed. A `line` becomes the links that it stands for."""
    rows: dict[str, list[Row]] = {name: [] for name in schemas.TABLES}
    for name, kind in schemas.TABLES.items():
        with faults.gathering():
            table = as_table(keys.get(name), name if origin == "scenario" else f"{origin}, {name}")
            if name == "bands" and _is_notes(table := _reusable(table)):
                warn(
                    f"{table.origin}: it has no low_thz or high_thz, so it is taken for notes and is not used. "
                    "If it lists the bands, give it the columns name, low_thz and high_thz."
                )
                continue
            rows[name] = read_rows(table, kind.schema, faults, foreign=schemas.SETTINGS)
    if keys.get("line") is not None:
        if keys.get("links") is not None:
            faults.add(origin, "the network is given twice. Keep line or links.", column="line")
        rows["links"] = line_rows(keys["line"], origin, faults)
    return rows


def _reusable(table: Table) -> Table:
    return replace(table, rows=list(table.rows)) if isinstance(table, Sheet) else table


def _is_notes(table: Table) -> bool:
    """Whether a sheet that is called bands is someone's own, from before there was such a table."""
    if not isinstance(table, Sheet):
        return False
    columns = (schemas.BANDS.find(cell) for _, cells in table.rows for cell in cells)
    return not any(column and column.numeric for column in columns)


def _gnpy_section(given: object, origin: str, faults: Faults) -> Document:
    if isinstance(given, Mapping):
        return copy.deepcopy(dict(given))
    faults.add(origin, "this is not what import-gnpy writes. Import again, or remove it.", column="gnpy")
    return {}


def _check_lengths(
    rows: list[Row],
    network: Network,
    requests: Sequence[Request],
    modes: Sequence[Mode],
    line_origin: str | None,
    faults: Faults,
) -> None:
    unmeasured = [row for row in rows if not row.has("km")]
    if any(mode.reach_km for mode in modes) and any(request.max_gbps is not None for request in requests):
        why = "the reach of a mode depends on it"
    elif any(request.max_km is not None for request in requests):
        why = "a request's max_km depends on it"
    elif 0 < len(unmeasured) < len(rows) and network.has_loops:
        why = "routes are chosen by length when any link has one"
    elif not network.has_ms and any(request.max_ms is not None for request in requests):
        why = "a request's max_ms depends on it, unless the link has ms"
        unmeasured = [row for row in unmeasured if not row.has("ms")]
    else:
        return
    if line_origin:
        faults.add(line_origin, f"it gives no km, and {why}. Use a links table with km.", column="line")
        return
    for row in unmeasured:
        row.fault("km", f"is empty, and {why}. Give the length.")
