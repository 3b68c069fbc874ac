"""A network, a band and the requests for it."""

import copy
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from spectrum_planner.errors import Faults, InputError, of_unused, recording
from spectrum_planner.model.contents import Contents
from spectrum_planner.model.display import frame, html_card
from spectrum_planner.model.documents import Document, Json
from spectrum_planner.model.rows import Site
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.checking import IN_MEMORY, checked_contents
from spectrum_planner.scenario.checks.links import graph_tables
from spectrum_planner.scenario.checks.settings import saved_settings
from spectrum_planner.tables.table import as_record
from spectrum_planner.words import counted, name_key, quoted

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, init=False, repr=False)
class Scenario(Contents):
    """A checked scenario. Raises InputError with all the faults that it finds.

    Give `line` (site names in order) or `links`. A table is a list of dictionaries or row objects,
    or a DataFrame; `links` may also be a networkx graph. Giving `k_routes` makes the routing "shortest".

    >>> Scenario(line=["A", "B"], requests=[{"source": "A", "target": "B", "max_slots": 4}])
    <Scenario "Scenario": line of 2 sites and 1 link, 384 slots, 1 request>
    """

    # Classes that are built by keyword get no such order, and `case Scenario(name, slots)` needs one.
    __match_args__ = (
        *("name", "slots", "slot_ghz", "start_thz", "guard_slots", "k_routes"),
        *("sites", "links", "requests", "reserved", "modes", "gnpy"),
    )

    def __init__(
        self,
        *,
        requests: object = None,
        line: Sequence[str] | None = None,
        links: object = None,
        name: str = "Scenario",
        slots: int = 384,
        slot_ghz: float = 12.5,
        start_thz: float = 191.3,
        guard_slots: int = 0,
        k_routes: int | None = None,
        sites: object = None,
        reserved: object = None,
        modes: object = None,
        gnpy: Mapping[str, Json] | None = None,
        routing: str | None = None,
        max_detour: float | None = None,
        one_way: bool = False,
        margin_db: float = 0,
        bands: object = None,
        traffic: object = None,
        strict: bool = False,
        rename: Mapping[str, str] | None = None,
        upgrades: object = None,
        groom: bool = False,
        switch_cost: float = 0,
    ) -> None:
        keys = dict(locals())
        if (networkx := sys.modules.get("networkx")) and isinstance(links, networkx.Graph):
            nodes, keys["links"] = graph_tables(links, one_way)
            keys["sites"] = nodes if sites is None else sites
        _fill(self, checked_contents(keys, IN_MEMORY, Faults()))

    def replace(self, **changes: Json) -> "Scenario":
        """A copy with some settings or tables changed, checked afresh.

        New links bring their own sites. Those that there were before keep their data, such as `regenerate`.
        """
        keys = {key: getattr(self, key) for key in (*schemas.SETTING_NAMES, *schemas.TABLES, "gnpy")}
        if "line" in changes or "links" in changes:
            del keys["links"], keys["sites"]
        if changes.get("bands") or (self.bands and "slot_ghz" in changes):
            del keys["slots"], keys["start_thz"]
        if "k_routes" in changes:
            del keys["routing"]  # Whoever sets k_routes means it, unless they set the routing too.
        keys |= changes
        with recording():
            changed = Scenario(**keys)
            sites = changed.sites if "sites" in keys else _with_data_of(self.sites, changed.sites)
            if sites != changed.sites:
                keys |= {table: getattr(changed, table) for table in schemas.TABLES}
                keys |= {"sites": sites, "line": None, "traffic": None, "rename": None}
                changed = with_parts(Scenario(**keys), warnings=changed.warnings, rename=changed.rename)
        # What the first reading left out is still left out.
        warnings = tuple(dict.fromkeys((*of_unused(self.warnings), *changed.warnings)))
        return with_parts(changed, warnings=warnings, rename=changed.rename or self.rename)

    def to_dict(self) -> Document:
        """The scenario in format 1, with its tables inline."""
        document: Document = {"format": schemas.FORMAT, **saved_settings(self)}
        for table in schemas.TABLES:
            if getattr(self, table) or table == "requests":
                document[table] = [_with_lists(as_record(row)) for row in getattr(self, table)]
        if any(request.profit != 1 for request in self.requests):
            # Beside other profits, a 1 goes without saying. Alone, it tells a stated profit from none.
            for record in (each for each in document["requests"] if each.get("profit") == 1):
                del record["profit"]
        return document | ({"gnpy": copy.deepcopy(self.gnpy)} if self.gnpy else {})

    def to_frame(self, table: str = "requests") -> "DataFrame":
        """One of the tables (requests, links, sites, reserved, modes, bands or upgrades) as a DataFrame."""
        if table not in schemas.TABLES:
            raise InputError(f"no table {quoted(table)}. Use one of {', '.join(schemas.TABLES)}.")
        return frame(getattr(self, table), schemas.TABLES[table].row_type)

    def __repr__(self) -> str:
        return f"<Scenario {quoted(self.name)}: {describe(self)}>"

    def _repr_html_(self) -> str:
        return html_card(self.name, describe(self), self.to_frame())


def scenario_of(contents: Contents) -> Scenario:
    """Wrap checked contents as a Scenario, without checking them again.

    A file's reader checks them itself, so that their faults name the file.
    """
    scenario = object.__new__(Scenario)
    _fill(scenario, contents)
    return scenario


def with_parts(scenario: Scenario, **parts: object) -> Scenario:
    """A copy with some fields exchanged and nothing checked, for the planner's own views of a scenario."""
    changed = copy.copy(scenario)
    for name, part in parts.items():
        object.__setattr__(changed, name, part)
    return changed


def describe(scenario: Scenario) -> str:
    """A scenario's shape and size in a phrase, such as "line of 2 sites and 1 link, 8 slots, 1 request"."""
    sites, links = counted(len(scenario.sites), "site"), counted(len(scenario.links), "link")
    slots = counted(sum(len(span.slots) for span in scenario.spans), "slot")
    slots += f" in {len(scenario.bands)} bands" * (len(scenario.bands) > 1)
    sizes = f"{slots}, {counted(len(scenario.requests), 'request')}"
    return f"{scenario.network.shape} of {sites} and {links}, {sizes}"


def _with_data_of(earlier: Sequence[Site], sites: Sequence[Site]) -> tuple[Site, ...]:
    """The sites, each with what an earlier one of its name had, unless it says otherwise."""
    known = {name_key(site.name): as_record(site) for site in earlier}
    records: list[Document] = [known.get(name_key(site.name), {}) | as_record(site) for site in sites]
    return tuple(Site(**record) for record in records)


def _fill(scenario: Scenario, contents: Contents) -> None:
    Contents.__init__(scenario, **{field.name: getattr(contents, field.name) for field in fields(Contents)})


def _with_lists(record: Document) -> Document:
    return {key: list(value) if isinstance(value, tuple) else value for key, value in record.items()}
