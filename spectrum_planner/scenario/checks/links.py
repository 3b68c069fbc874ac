"""Check the `line`, `links` and `sites` of a scenario, and the ends and routes in other tables."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING

from spectrum_planner import limits
from spectrum_planner.errors import Faults
from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Link, Site
from spectrum_planner.scenario.checks.groups import unify_groups
from spectrum_planner.tables.reader import Row
from spectrum_planner.tables.values import cells
from spectrum_planner.words import listed, name_key, quoted

if TYPE_CHECKING:
    from networkx import Graph

_LONGEST_KM = 20_000  # Half way round the Earth.


def line_rows(line: object, origin: str, faults: Faults) -> list[Row]:
    """The links that a list of sites stands for."""
    try:
        names = cells.names(line)
        if isinstance(line, str) and len(names) == 1:
            names = cells.names(re.sub(r"[,;]|-*>| - ", "|", line))
    except cells.CellError as error:
        faults.add(origin, str(error), column="line")
        return []
    if not 2 <= len(names) <= limits.LINKS + 1:
        what = f"a line has from 1 to {limits.LINKS:,} links. List its sites in order, or separate them by |."
        faults.add(origin, what, column="line")
        return []
    first_seen: dict[str, int] = {}
    for number, name in enumerate(names):
        if first_seen.setdefault(name_key(name), number) != number:
            what = f"{quoted(name)} appears twice. Rename one, or use a links table for a ring."
            faults.add(origin, what, column="line")
    if len(first_seen) < len(names):
        return []
    rows = [Row(f"{origin}, line", number, faults) for number in range(1, len(names))]
    for row, (source, target) in zip(rows, pairwise(names)):
        row.update(source=source, target=target)
    return rows


def graph_tables(graph: "Graph", one_way: bool) -> tuple[list[dict[str, object]], list[dict[str, object]]]:
    """The sites and links of a networkx graph. Opposite arcs of a directed graph are one link, unless one-way."""
    if graph.is_directed() and not one_way and not any(flag for *_, flag in graph.edges(data="one_way")):
        graph = graph.to_undirected()
    sites = [{**_without(data, "name"), "name": node} for node, data in graph.nodes(data=True)]
    links = [
        {**_without(data, "source", "target"), "source": one, "target": other}
        for one, other, data in graph.edges(data=True)
    ]
    return sites, links


def _without(data: dict[str, object], *keys: str) -> dict[str, object]:
    return {key: value for key, value in data.items() if key not in keys}


def read_network(site_rows: list[Row], link_rows: list[Row], one_way: bool) -> Network:
    """Build the network, and note faults on the rows. A site that only a link names is added."""
    sites: dict[str, Site] = {}
    for row in unique(site_rows, "name", fold=True):
        if row.has("latitude") != row.has("longitude"):
            row.fault("latitude", "give both latitude and longitude, or neither.")
        sites[name_key(row["name"])] = Site(**row)
    taken = {row["id"] for row in unique(link_rows, "id")}
    declared = {
        *sites,
        *(name_key(row[key]) for row in link_rows for key in ("id", "source", "target") if key in row),
    }
    if lone := [name for name, rows in unify_groups(link_rows, "risks", declared).items() if len(rows) == 1]:
        row = next(row for row in link_rows if lone[0] in row.get("risks", ()))
        row.warn(f"no other link shares the risk {listed(lone)}. If one should, spell it alike.")
    links = []
    for row in link_rows:
        if "source" not in row or "target" not in row:
            continue
        source, target = (
            sites.setdefault(name_key(row[end]), Site(row[end])).name for end in ("source", "target")
        )
        if source == target:
            row.fault("target", f"the link starts and ends at {quoted(source)}. Change one end.")
        else:
            row.update(source=source, target=target, id=row.get("id") or new_link_id(source, target, taken))
            links.append(Link(**row))
    network = Network(list(sites.values()), links, one_way)
    _warn_of_twins(site_rows, link_rows)
    for row in (row for row in link_rows if row.get("km", 0) > _LONGEST_KM):
        row.warn(f"the link is over {_LONGEST_KM:,} km long. If that is metres, head the column Length (m).")
    linked = {name_key(name) for link in links for name in (link.source, link.target)}
    for row in site_rows:
        if row.get("regenerate") and "name" in row and name_key(row["name"]) not in linked:
            row.warn(
                f"no link reaches {quoted(row['name'])}, so nothing can be regenerated there. Check its name."
            )
    arcs = {(link.source, link.target) for link in links}
    if len(arcs) == len(links) > 1 and not any(network.one_way) and all(arc[::-1] in arcs for arc in arcs):
        link_rows[0].warn(
            "every link is listed in both directions, and so counts twice. A link is a fibre pair, "
            "unless it is one_way."
        )
    return network


def _warn_of_twins(site_rows: list[Row], link_rows: list[Row]) -> None:
    """A stray full stop in a link's end makes a new site, and so cuts the network without a fault."""
    known = {name_key(row["name"]) for row in site_rows if "name" in row}
    first = {_letters(row["name"]): row["name"] for row in site_rows if "name" in row}
    for row in link_rows:
        for name in (row[end] for end in ("source", "target") if end in row):
            twin = first.setdefault(_letters(name), name)
            if name_key(name) not in known and name_key(name) != name_key(twin):
                known.add(name_key(name))
                row.warn(
                    f"{quoted(name)} and {quoted(twin)} count as two sites. If they are one, spell them alike."
                )


def _letters(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", name_key(name))) or name


def new_link_id(source: str, target: str, taken: set[str]) -> str:
    """An id such as A-B, or A-B-2 if that is `taken`. It is added to `taken`."""
    name, copy = f"{source}-{target}", 1
    while name in taken:
        copy += 1
        name = f"{source}-{target}-{copy}"
    taken.add(name)
    return name


def unique(rows: Iterable[Row], column: str, fold: bool = False) -> list[Row]:
    """The rows that fill this column, with a fault for each that repeats an earlier one."""
    first: dict[str, Row] = {}
    for row in rows:
        if column in row:
            earlier = first.setdefault(name_key(row[column]) if fold else row[column], row)
            if earlier is not row:
                row.fault(column, f"{quoted(row[column])} is also in row {earlier.number}. Make it unique.")
    return list(first.values())


def check_ends(row: Row, network: Network) -> None:
    """Check that a row's source, target and route agree. A route that lists links becomes the row's `links`."""
    if "source" in row and row["source"] == row.get("target"):
        row.fault("target", f"source and target are both {quoted(row['source'])}. Change one.")
    elif "route" in row and all(name in network.site_number for name in row["route"]):
        _check_route(row, network)
    elif "route" in row and row.setdefault("links", row["route"]) != row.pop("route"):
        row.fault("route", "it lists other links than the column links. Keep one of them.")


def _check_route(row: Row, network: Network) -> None:
    route = row["route"]
    ends = (row.get("source", route[0]), row.get("target", route[-1]))
    if (route[-1], route[0]) == ends:
        row["route"] = route = route[::-1]
    if (route[0], route[-1]) != ends or len(route) < 2:
        remedy = "List every site on it, or give only some under the heading via."
        row.fault("route", f"it must run from {quoted(ends[0])} to {quoted(ends[1])}. {remedy}")
    elif len(set(route)) < len(route):
        row.fault("route", "it visits a site twice. Remove the loop.")
    elif gap := next((hop for hop in pairwise(route) if not network.links_between(*hop)), None):
        row.fault("route", no_link(*gap, network))


def no_link(one: str, other: str, network: Network) -> str:
    """The fault of a route that goes straight from one site to another, where no link does."""
    if network.links_between(other, one):
        return f"the link from {quoted(other)} to {quoted(one)} is one-way. Give a route that follows it."
    return f"no link joins {quoted(one)} and {quoted(other)}. List every site on the way."
