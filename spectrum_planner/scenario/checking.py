"""From the keys of a file or a program to checked contents. Every fault is gathered before any is raised."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from spectrum_planner.errors import Faults, InputError, recording, refuse_unused, warn
from spectrum_planner.model.contents import Contents
from spectrum_planner.model.documents import Document
from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Mode, Request
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.checks.bands import drop_bands, read_bands, warn_of_links_without_bands
from spectrum_planner.scenario.checks.clients import check_clients
from spectrum_planner.scenario.checks.links import line_rows, read_network
from spectrum_planner.scenario.checks.modes import named_modes, read_modes
from spectrum_planner.scenario.checks.optics import read_optics
from spectrum_planner.scenario.checks.renaming import read_renames
from spectrum_planner.scenario.checks.requests import read_requests
from spectrum_planner.scenario.checks.reserved import read_reserved
from spectrum_planner.scenario.checks.settings import check_size, read_settings
from spectrum_planner.scenario.checks.traffic import traffic_rows
from spectrum_planner.scenario.checks.upgrades import read_upgrades, upgrade_parsers, why_notes
from spectrum_planner.scenario.names import Declared, NetworkNames
from spectrum_planner.tables.columns import Schema
from spectrum_planner.tables.reader import Row, read_rows
from spectrum_planner.tables.renames import IN_PROGRAM, Renames
from spectrum_planner.tables.table import Joined, Records, Sheet, Table, as_table
from spectrum_planner.tables.values.cells import Parser
from spectrum_planner.words import in_words, name_key

IN_MEMORY = "scenario"  # The origin of a scenario that a program builds.


class OwnSheets(InputError):
    """Sheets that only looked like these `tables`. Most of their rows are at fault, so they are someone's notes."""

    def __init__(self, error: InputError, tables: set[str]) -> None:
        super().__init__(*error.faults)
        self.tables = tables


def checked_contents(
    keys: Mapping[str, object],
    origin: str,
    faults: Faults,
    files: Sequence[Path] = (),
    renames: Renames | None = None,
) -> Contents:
    """Check a scenario's settings and tables, and put them in normal form. `origin` names them in faults.

    Raises InputError with the faults found here, beside any that are in `faults` already.
    A file's reader gives the `renames` with which it chose the sheets.
    """
    with recording() as warned:
        if renames is None:
            renames = Renames(
                read_renames(keys.get("rename"), origin, faults), IN_PROGRAM * (origin == IN_MEMORY)
            )
        tables = _Tables(keys, origin, faults, renames)
        try:
            with renames.suggesting(faults):
                contents = _checked(tables, keys, origin, faults)
        except InputError as error:
            raise (OwnSheets(error, notes) if (notes := tables.not_ours()) else error) from None
        warnings = tuple(warned.lines())
        if contents.strict:
            refuse_unused(warnings, renames.as_notes())
    return replace(contents, files=tuple(files), warnings=warnings, rename=renames.given)


class _Tables:
    """Reads each table when those that declare its names have been read."""

    def __init__(self, keys: Mapping[str, object], origin: str, faults: Faults, renames: Renames) -> None:
        self._keys, self._origin, self._faults, self.renames = keys, origin, faults, renames
        self.faulty: set[str] = set()
        self._unsure: dict[str, list[Row]] = {}  # The rows of each table that may be notes.

    def not_ours(self) -> set[str]:
        return {
            name
            for name, rows in self._unsure.items()
            if not rows or 2 * sum(row.sound for row in rows) < len(rows)
        }

    def rows(self, name: str, parsers: Mapping[str, Parser]) -> list[Row]:
        """The table's rows with their cells parsed, by these parsers where it has their columns."""
        rows, before = [], len(self._faults)
        with self._faults.gathering():
            table = as_table(
                self._keys.get(name), name if self._origin == IN_MEMORY else f"{self._origin}, {name}"
            )
            schema = schemas.TABLES[name].schema.with_parsers(parsers)
            if name in schemas.LATER_TABLES and self._is_notes(name, table := _reusable(table), schema):
                return []
            rows = read_rows(table, schema, self._faults, schemas.SETTINGS, self.renames)
        given = self._keys.get(name)
        if isinstance(given, Sheet | Joined) and given.may_be_notes:
            self._unsure[name] = rows
        if len(self._faults) > before or (isinstance(given, Records) and given.is_unreadable):
            self.faulty.add(name)
        return rows

    def _is_notes(self, name: str, table: Table, schema: Schema) -> bool:
        """Whether a table with the name of a later one is someone's own, from before there was one. If so, it warns."""
        why = ""
        if name != "upgrades":
            why = _what_it_lacks(name, table, self.renames)
        elif self._origin != IN_MEMORY and not isinstance(table, Joined):
            why = why_notes(table, schema, self.renames)
        if why:
            needed = in_words([group[0] for group in schema.needs])
            advice = f"If it lists the {name}, give it the columns {needed}."
            warn(f"{table.origin}: {why}, so it is taken for notes and is not used. {advice}")
        return bool(why)

    def link_rows(self, parsers: Mapping[str, Parser]) -> list[Row]:
        """A `line` becomes the links that it stands for."""
        if self._keys.get("line") is None:
            return self.rows("links", parsers)
        if self._keys.get("links") is not None:
            self._faults.add(self._origin, "the network is given twice. Keep line or links.", column="line")
        return line_rows(self._keys["line"], self._origin, self._faults)


def _checked(tables: _Tables, keys: Mapping[str, object], origin: str, faults: Faults) -> Contents:
    settings, band_rows = read_settings(keys, origin, faults, origin != IN_MEMORY), tables.rows("bands", {})
    bands, spans, settings = read_bands(band_rows, settings, origin, faults)
    band_names = Declared("band", [row["name"] for row in band_rows if "name" in row])
    of_bands = {"bands": band_names if band_rows else band_names.as_typed}
    link_rows = tables.link_rows(of_bands)
    tables.renames.sites |= {
        name_key(row[end]) for row in link_rows for end in ("source", "target") if end in row
    }
    site_rows = tables.rows("sites", {})
    mode_rows = named_modes(tables.rows("modes", of_bands))
    for rows in (link_rows, mode_rows) if not band_rows else ():
        drop_bands(rows)
    if len(bands) > 1 and not keys.get("gnpy"):
        warn_of_links_without_bands(link_rows)
    network = read_network(site_rows, link_rows, settings.one_way)
    tables.renames.sites |= set(map(name_key, network.site_number))
    if not network.links:
        for name in ("requests", "reserved"):  # Their headings may be at fault too.
            tables.rows(name, {})
        if not faults:
            faults.add(origin, 'there is no network. Add line = ["A", "B", …] or a links table.')
        faults.raise_if_any()
    modes, names = read_modes(mode_rows, settings.grid), NetworkNames(network)
    mode_names = Declared("mode", [row["name"] for row in mode_rows])
    of_modes = {"modes": mode_names.as_typed if "modes" in tables.faulty else mode_names}
    request_rows = tables.rows("requests", names.parsers | of_modes)
    if keys.get("traffic") is not None:
        taken = {row["id"] for row in request_rows if "id" in row}
        may_be_notes = origin != IN_MEMORY and keys.get("requests") is not None
        with faults.gathering():
            request_rows += traffic_rows(
                keys["traffic"], f"{origin}, traffic", network, taken, faults, may_be_notes
            )
    requests = read_requests(
        request_rows, network, bool(mode_rows) or "modes" in tables.faulty, settings.grid
    )
    check_clients(request_rows, () if "modes" in tables.faulty else modes, settings.groom)
    reserved_rows = tables.rows("reserved", names.parsers_for_reserved)
    if "bands" in tables.faulty or (origin, "start_thz") in faults.places:
        reserved_rows = []  # On the wrong grid, every row would seem to be at fault.
    holds = read_reserved(
        reserved_rows, network, settings.grid, {each.id for each in requests}, settings.guard_slots
    )
    upgrade_rows = tables.rows("upgrades", upgrade_parsers(names, network, band_names, bands))
    upgrades = read_upgrades(upgrade_rows, network, spans, holds)
    _check_lengths(
        link_rows, network, requests, modes, origin if keys.get("line") is not None else None, faults
    )
    check_size(len(network.links), settings, origin, faults)
    gnpy = _gnpy_section(keys.get("gnpy") or {}, origin, faults)
    optics = read_optics(gnpy.get("measured"), network, modes, link_rows, origin, faults)
    faults.raise_if_any()
    return Contents(
        **asdict(settings),
        sites=network.sites,
        links=network.links,
        requests=requests,
        reserved=tuple(hold.row for hold in holds),
        modes=modes,
        bands=bands,
        upgrades=upgrades,
        spans=spans,
        optics=optics,
        gnpy=gnpy,
        network=network,
        holds=holds,
        files=(),
    )


def _reusable(table: Table) -> Table:
    return replace(table, rows=list(table.rows)) if isinstance(table, Sheet) else table


def _what_it_lacks(name: str, table: Table, renames: Renames) -> str:
    if not isinstance(table, Sheet):
        return ""
    schema = schemas.TABLES[name].schema
    matches = (match for _, cells in table.rows for cell in cells for match in renames.matches(cell, schema))
    found = {match.column.name for match in matches}
    lacking = next(filter(found.isdisjoint, schemas.LATER_TABLES[name]), None)
    return f"it has no {in_words(lacking, 'or')}" if lacking else ""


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
