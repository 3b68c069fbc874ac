"""Check the rows of the reserved table, and work out the links and slots that each one holds."""

from collections.abc import Sequence
from itertools import pairwise

from spectrum_planner.model.grid import Grid
from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Hold, Reserved
from spectrum_planner.scenario.links import no_link, resolve_ends
from spectrum_planner.tables.reader import Row
from spectrum_planner.words import name_key, quoted, suggestion


def read_reserved(rows: list[Row], network: Network, grid: Grid) -> tuple[Hold, ...]:
    holds = []
    for row in rows:
        resolve_ends(row, network)
        links = _links(row, network) if row.sound else ()
        span = _span(row, grid)
        if row.sound and span:
            holds.append(Hold(Reserved(**row), links, *span))
    return tuple(holds)


def _span(row: Row, grid: Grid) -> tuple[int, int] | None:
    for pair in (("first_slot", "slots"), ("n", "m")):
        if row.has(pair[0]) != row.has(pair[1]):
            missing = pair[row.has(pair[0])]
            row.fault(missing, f"is empty. Give both {pair[0]} and {pair[1]}.")
    if not any(map(row.has, ("first_slot", "slots", "n", "m"))):
        row.fault("first_slot", "the row reserves nothing. Give first_slot and slots, or n and m.")
    if not row.sound:
        return None
    column = "n" if "n" in row else "first_slot"
    first, slots = grid.covering(row["n"], row["m"]) if "n" in row else (row["first_slot"], row["slots"])
    if (row.get("first_slot", first), row.get("slots", slots)) != (first, slots):
        row.fault("n", f"n and m mean {slots} slots from slot {first}, unlike first_slot. Keep one pair.")
    elif first < 0 or first + slots > grid.slots:
        what = f"slots {first} to {first + slots - 1} leave the band, 0 to {grid.slots - 1}."
        row.fault(column, f"{what} Correct the range, or widen the band.")
    return first, slots


def _links(row: Row, network: Network) -> Sequence[int]:
    if "link" in row:
        return _named_link(row, network)
    if "route" in row:
        return _route_links(row, row["route"], network)
    if "source" in row and "target" in row:
        return _only_way(row, network)
    if "source" in row or "target" in row:
        row.fault("target" if "source" in row else "source", "is empty. Give both ends, or neither.")
    return range(len(network.links))


def _named_link(row: Row, network: Network) -> list[int]:
    name = row["link"]
    found = [network.link_number[name]] if name in network.link_number else _alike_links(name, network)
    if len(found) != 1:
        row.fault("link", f"no link {quoted(name)}. {suggestion(name, network.link_number)}")
        return []
    link = network.links[found[0]]
    row["link"] = link.id
    named_sites = {row[end] for end in ("source", "target") if end in row} | set(row.get("route", ()))
    if not named_sites <= {link.source, link.target}:
        row.fault(
            "link", f"{quoted(name)} does not join the row's sites. Give the link or the sites, not both."
        )
    return found


def _alike_links(name: str, network: Network) -> list[int]:
    """Links with this id in another case, or with these two sites in either order."""
    key = name_key(name)
    by_id = [number for number, link in enumerate(network.links) if name_key(link.id) == key]
    return by_id or [
        number
        for number, link in enumerate(network.links)
        if key in (name_key(f"{link.source}-{link.target}"), name_key(f"{link.target}-{link.source}"))
    ]


def _route_links(row: Row, route: Sequence[str], network: Network) -> list[int]:
    links = []
    for one, other in pairwise(route):
        between = network.links_between(one, other)
        if not between:
            row.fault("target", no_link(one, other, network))
        elif len(between) > 1:
            row.fault(
                "link", f"several links join {quoted(one)} and {quoted(other)}. Name each in its own row."
            )
        links += between
    return links


def _only_way(row: Row, network: Network) -> Sequence[int]:
    source, target = network.site_number[row["source"]], network.site_number[row["target"]]
    if network.is_line and not any(network.one_way):
        return range(min(source, target), max(source, target))
    import networkx as nx

    ends = f"{quoted(row['source'])} and {quoted(row['target'])}"
    if not network.joins(row["source"], row["target"]):
        row.fault("target", f"nothing joins {ends}. Correct the sites.")
        return []
    way = nx.shortest_path(network.graph, source, target)
    bridges = set(map(frozenset, nx.bridges(network.graph)))
    if any(frozenset(hop) not in bridges for hop in pairwise(way)):
        if len(way) > 2:
            row.fault("route", f"there are several ways between {ends}. Give the route, as A|B|C.")
            return []
        row.warn(f"taken to lie on the direct link between {ends}. Give a route if it goes another way.")
    return _route_links(row, [network.sites[site].name for site in way], network)
