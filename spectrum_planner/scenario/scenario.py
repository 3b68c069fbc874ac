"""A network, a band and the requests for it."""

import copy
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError
from spectrum_planner.model.display import frame, html_card
from spectrum_planner.model.grid import Grid
from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Link, Mode, Request, Reserved, Site
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.links import graph_tables, line_rows, read_network, unique
from spectrum_planner.scenario.requests import read_requests
from spectrum_planner.scenario.reserved import Hold, read_reserved
from spectrum_planner.tables.cells import CellError
from spectrum_planner.tables.reader import Row, read_rows
from spectrum_planner.tables.table import as_record, as_table
from spectrum_planner.words import counted, quoted

DEFAULTS = {
    "name": "Scenario",
    "slots": 384,
    "slot_ghz": 12.5,
    "start_thz": 191.3,
    "guard_slots": 0,
    "k_routes": 3,
}
_ROW_TYPES = dict(zip(schemas.TABLES, (Site, Link, Request, Reserved, Mode)))


@dataclass(frozen=True, init=False, repr=False)
class Scenario:
    """A checked scenario. Raises InputError with all the faults that it finds.

    Give `line` (site names in order) or `links`. A table is a list of dictionaries or row objects,
    or a DataFrame; `links` may also be a networkx graph.

    >>> Scenario(line=["A", "B"], requests=[{"source": "A", "target": "B", "max_slots": 4}])
    <Scenario "Scenario": line of 2 sites and 1 link, 384 slots, 1 request>
    """

    name: str
    slots: int
    slot_ghz: float
    start_thz: float
    guard_slots: int
    k_routes: int
    sites: tuple[Site, ...]
    links: tuple[Link, ...]
    requests: tuple[Request, ...]
    reserved: tuple[Reserved, ...]
    modes: tuple[Mode, ...]
    gnpy: Mapping[str, Any] = field(hash=False)
    _network: Network = field(compare=False)
    _holds: tuple[Hold, ...] = field(compare=False)
    _files: tuple[Path, ...] = field(compare=False)

    def __init__(
        self,
        *,
        requests: Any,
        line: Sequence[str] | None = None,
        links: Any = None,
        name: str = "Scenario",
        slots: int = 384,
        slot_ghz: float = 12.5,
        start_thz: float = 191.3,
        guard_slots: int = 0,
        k_routes: int = 3,
        sites: Any = None,
        reserved: Any = None,
        modes: Any = None,
        gnpy: Mapping[str, Any] | None = None,
    ) -> None:
        if (networkx := sys.modules.get("networkx")) and isinstance(links, networkx.Graph):
            nodes, links = graph_tables(links)
            sites = nodes if sites is None else sites
        settings = dict(zip(DEFAULTS, (name, slots, slot_ghz, start_thz, guard_slots, k_routes)))
        tables = dict(zip(schemas.TABLES, (sites, links, requests, reserved, modes)))
        vars(self).update(_checked({**settings, **tables, "line": line, "gnpy": gnpy}, "scenario", Faults()))

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with some settings or tables changed, checked afresh."""
        keys = {key: getattr(self, key) for key in (*DEFAULTS, *schemas.TABLES, "gnpy")}
        if "line" in changes or "links" in changes:
            del keys["links"], keys["sites"]
        return Scenario(**keys | changes)

    def to_dict(self) -> dict[str, Any]:
        """The scenario in format 1, with its tables inline."""
        document = {"format": schemas.FORMAT} | {key: getattr(self, key) for key in DEFAULTS}
        for table in schemas.TABLES:
            if getattr(self, table) or table == "requests":
                document[table] = [_plain(as_record(row)) for row in getattr(self, table)]
        return document | ({"gnpy": copy.deepcopy(self.gnpy)} if self.gnpy else {})

    def to_frame(self, table: str = "requests") -> Any:
        """One of the tables (requests, links, sites, reserved or modes) as a DataFrame."""
        if table not in _ROW_TYPES:
            raise InputError(f"no table {quoted(table)}. Use one of {', '.join(schemas.TABLES)}.")
        return frame(getattr(self, table), _ROW_TYPES[table])

    def __repr__(self) -> str:
        return f"<Scenario {quoted(self.name)}: {describe(self)}>"

    def _repr_html_(self) -> str:
        return html_card(self.name, describe(self), self.to_frame())


def build_scenario(keys: Mapping[str, Any], origin: str, faults: Faults, files: Sequence[Path]) -> Scenario:
    """A scenario whose faults name the file that it came from, beside those already found there."""
    scenario = object.__new__(Scenario)
    vars(scenario).update(_checked(keys, origin, faults), _files=tuple(files))
    return scenario


def network_of(scenario: Scenario) -> Network:
    return scenario._network


def holds_of(scenario: Scenario) -> tuple[Hold, ...]:
    return scenario._holds


def files_of(scenario: Scenario) -> tuple[Path, ...]:
    return scenario._files


def grid_of(scenario: Scenario) -> Grid:
    return Grid(scenario.slots, scenario.slot_ghz, scenario.start_thz)


def describe(scenario: Scenario) -> str:
    sites, links = counted(len(scenario.sites), "site"), counted(len(scenario.links), "link")
    sizes = f"{counted(scenario.slots, 'slot')}, {counted(len(scenario.requests), 'request')}"
    return f"{scenario._network.shape} of {sites} and {links}, {sizes}"


def _plain(record: dict[str, Any]) -> dict[str, Any]:
    return {key: list(value) if isinstance(value, tuple) else value for key, value in record.items()}


def _checked(keys: Mapping[str, Any], origin: str, faults: Faults) -> dict[str, Any]:
    settings = _settings(keys, origin, faults)
    rows: dict[str, list[Row]] = {table: [] for table in schemas.TABLES}
    for name, schema in schemas.BY_TABLE.items():
        with faults.gathering():
            table = as_table(keys.get(name), name if origin == "scenario" else f"{origin}, {name}")
            rows[name] = read_rows(table, schema, faults, foreign=schemas.SETTINGS)
    if keys.get("line") is not None:
        if keys.get("links") is not None:
            faults.add(origin, "the network is given twice. Keep line or links.", column="line")
        rows["links"] = line_rows(keys["line"], origin, faults)
    network = read_network(rows["sites"], rows["links"])
    if not network.links:
        if not faults:
            faults.add(origin, 'there is no network. Add line = ["A", "B", …] or a links table.')
        faults.raise_if_any()
    mode_rows = unique(rows["modes"], "name", fold=True)
    requests = read_requests(rows["requests"], network, [row["name"] for row in mode_rows])
    grid = Grid(settings["slots"], settings["slot_ghz"], settings["start_thz"])
    holds = read_reserved(rows["reserved"], network, grid)
    _check_lengths(rows["links"], network, requests, origin if keys.get("line") is not None else None, faults)
    _check_size(len(network.links), settings, origin, faults)
    if not isinstance(gnpy := keys.get("gnpy") or {}, Mapping):
        faults.add(origin, "this is not what import-gnpy writes. Import again, or remove it.", column="gnpy")
    faults.raise_if_any()
    return settings | {
        "sites": network.sites,
        "links": network.links,
        "requests": requests,
        "reserved": tuple(hold.row for hold in holds),
        "modes": tuple(Mode(**row) for row in mode_rows),
        "gnpy": copy.deepcopy(dict(gnpy)),
        "_network": network,
        "_holds": holds,
        "_files": (),
    }


def _settings(keys: Mapping[str, Any], origin: str, faults: Faults) -> dict[str, Any]:
    settings: dict[str, Any] = dict(DEFAULTS)
    for column in schemas.SETTINGS.columns:
        if (value := keys.get(column.name)) is not None:
            try:
                settings[column.name] = column.parse(value, "" if "," in str(value) else ".")
            except CellError as error:
                faults.add(origin, str(error), column=column.name)
    return settings


def _check_lengths(
    rows: list[Row], network: Network, requests: Sequence[Request], line_origin: str | None, faults: Faults
) -> None:
    unmeasured = [row for row in rows if not row.has("km")]
    if any(request.max_gbps is not None for request in requests):
        why = "the reach of a mode depends on it"
    elif 0 < len(unmeasured) < len(rows) and network.has_loops:
        why = "routes are chosen by length when any link has one"
    else:
        return
    if line_origin:
        faults.add(line_origin, f"it gives no km, and {why}. Use a links table with km.", column="line")
        return
    for row in unmeasured:
        row.fault("km", f"is empty, and {why}. Give the length.")


def _check_size(links: int, settings: dict[str, Any], origin: str, faults: Faults) -> None:
    if links * (settings["slots"] + settings["guard_slots"]) > limits.LINK_SLOTS:
        what = f"{links:,} links × {settings['slots']:,} slots is over the limit of {limits.LINK_SLOTS:,}."
        faults.add(origin, f"{what} Use wider slots, or plan the network in parts.", column="slots")
