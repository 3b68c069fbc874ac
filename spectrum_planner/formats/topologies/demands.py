"""Demands as requests in Gb/s, by the rule of a traffic matrix."""

import re
from collections import defaultdict
from collections.abc import Mapping

import networkx as nx

from spectrum_planner.errors import Faults
from spectrum_planner.formats.topologies.graph import Graph, is_missing, number
from spectrum_planner.model.documents import Document
from spectrum_planner.scenario.checks.links import new_link_id
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.tables.values import cells
from spectrum_planner.words import amount, counted, quoted

_RATE_UNIT = re.compile(r"(?i)([kmgt]?)(?:bits?|b)(?:persec|ps|/s)")
_GBPS_PER_PREFIX = {"": "1e-9", "k": "1e-6", "m": "0.001", "g": "1", "t": "1000"}


def request_rows(
    graph: Graph, names: Mapping[str, str], gbps_per_unit: float, notes: list[str]
) -> list[Document]:
    """One request for each pair of sites, for the larger of its two directions. Those of one direction add up."""
    totals: dict[tuple[str, str], float] = defaultdict(float)
    faults, carried = Faults(), 0
    for demand in graph.demands:
        with faults.gathering():
            value = (
                0
                if is_missing(demand.value)
                else number(demand.value, demand.where, "value", cells.decimal(0))
            )
            if value and demand.source != demand.target:
                totals[names[demand.source], names[demand.target]] += value
                carried += 1
    faults.raise_if_any()
    rows: dict[frozenset[str], Document] = {}
    taken: set[str] = set()
    for (source, target), total in totals.items():
        if (pair := frozenset((source, target))) not in rows:
            gbps = float(f"{max(total, totals.get((target, source), 0)) * gbps_per_unit:.12g}")
            rows[pair] = {
                "id": new_link_id(source, target, taken),
                "source": source,
                "target": target,
                "gbps": gbps,
            }
    if left_out := len(graph.demands) - carried:
        notes.append(f"Left out: {counted(left_out, 'demand')} of size 0, or from a site to itself.")
    if len(rows) < carried:
        notes.append(
            f"{counted(carried, 'demand')} became {counted(len(rows), 'request')}: one for each pair of sites, "
            "as large as the total of its busier direction."
        )
    notes.append(
        _unit_note(graph.demand_unit, gbps_per_unit)
        if rows
        else "The file has no demands. Add requests, or a traffic matrix, to the scenario."
    )
    return list(rows.values())


def _unit_note(stated: str, gbps_per_unit: float) -> str:
    note = f"A unit of demand is taken for {gbps_per_unit:g} Gb/s (--gbps-per-unit)."
    if not (known := _RATE_UNIT.fullmatch(stated)):
        return f"{note} The file's unit is {quoted(stated)}." if stated else note
    factor = _GBPS_PER_PREFIX[known[1].lower()]
    if float(factor) == gbps_per_unit:
        return note
    return f"{note} But the file's unit is {quoted(stated)}: for that, add --gbps-per-unit {factor}."


def unservable_notes(scenario: Scenario) -> list[str]:
    """Count the requests that no plan can serve with the starter modes, since a guess may be the cause."""
    graph = nx.MultiGraph((link.source, link.target, {"km": link.km}) for link in scenario.links)
    sources = {request.source for request in scenario.requests if request.source in graph}
    km_from = {
        source: nx.single_source_dijkstra_path_length(graph, source, weight="km") for source in sources
    }
    causes: dict[str, int] = defaultdict(int)
    for request in scenario.requests:
        km = km_from.get(request.source, {}).get(request.target)
        reaching = [mode for mode in scenario.modes if km is not None and km <= (mode.reach_km or 0)]
        if km is None:
            causes["no route joins the ends"] += 1
        elif not reaching:
            longest = amount(max(mode.reach_km or 0 for mode in scenario.modes))
            causes[f"no mode reaches over {longest} km. Add one, or let sites regenerate"] += 1
        elif (request.min_gbps or 0) > max(scenario.slots // mode.slots * mode.gbps for mode in reaching):
            causes["the whole band is too narrow. Check --gbps-per-unit"] += 1
    return [
        f"{counted(count, 'request')} cannot be served, since {cause}." for cause, count in causes.items()
    ]
