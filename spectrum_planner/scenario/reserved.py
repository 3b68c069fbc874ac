"""Check the rows of the reserved table, and work out the links and slots that each one holds."""

from collections.abc import Container, Sequence
from itertools import pairwise

from spectrum_planner.model.grid import Grid
from spectrum_planner.model.network import Network
from spectrum_planner.model.overlaps import overlapping
from spectrum_planner.model.rows import Hold, Reserved
from spectrum_planner.scenario.bands import check_edges
from spectrum_planner.scenario.channels import centre_and_width
from spectrum_planner.scenario.links import no_link, resolve_ends
from spectrum_planner.scenario.route_rules import drop_notes, link_id
from spectrum_planner.tables.reader import Row
from spectrum_planner.words import name_key, quoted, suggestion


def read_reserved(
    rows: list[Row], network: Network, grid: Grid, request_ids: Container[str], guard: int
) -> tuple[Hold, ...]:
    holds: list[tuple[Row, Hold]] = []
    drop_notes(rows, network)
    for row in rows:
        resolve_ends(row, network)
        links = _links(row, network) if row.sound else ()
        span = _span(row, grid)
        if row.sound and span:
            holds.append((row, Hold(Reserved(**row), links, *span)))
    _check_movable(holds, request_ids, guard)
    return tuple(hold for _, hold in holds)


def _check_movable(holds: Sequence[tuple[Row, Hold]], request_ids: Container[str], guard: int) -> None:
    """A move names its channel by id, and can be made only if the channel has its slots to itself."""
    movable = {hold.row.id for _, hold in holds if hold.row.movable}
    first: dict[str | None, tuple[Row, Hold]] = {}
    for row, hold in holds if movable else ():
        earlier, its = first.setdefault(hold.row.id, (row, hold))
        if hold.row.movable and not hold.row.id:
            row.fault("id", "is empty. A movable channel needs one, by which its move is named.")
        elif hold.row.movable and hold.row.id in request_ids:
            row.fault("id", f"{quoted(hold.row.id)} is also a request. Give the movable channel another id.")
        elif (
            hold.row.id
            and hold.row.id in movable
            and (*its[2:], its.row.movable) != (*hold[2:], hold.row.movable)
        ):
            row.fault(
                "id",
                f"{quoted(hold.row.id)} is also in row {earlier.number}. Make a movable channel's id unique.",
            )
    for one, other in overlapping([hold[1:] for _, hold in holds], guard) if movable else ():
        (row, hold), (earlier, its) = holds[max(one, other)], holds[min(one, other)]
        if row.sound and (hold.row.movable or its.row.movable):
            names = [quoted(each.row.id) if each.row.id else "the range" for each in (hold, its)]
            what = f"{names[0]} overlaps {names[1]} of row {earlier.number}{', or its guard' * bool(guard)}."
            row.fault(None, f"{what} Correct one, or make neither movable.")


def _span(row: Row, grid: Grid) -> tuple[int, int] | None:
    """The slots that a row holds. It may state them in several ways, which must then agree."""
    by_frequency = any(map(row.has, ("center_thz", "channel", "low_thz", "high_thz")))
    in_slots = row.has("first_slot") or row.has("n")
    pairs = [
        ("n", "m"),
        ("low_thz", "high_thz"),
        *[("first_slot", "slots")] * (row.has("first_slot") or not by_frequency),
    ]
    for pair in pairs:
        if row.has(pair[0]) != row.has(pair[1]):
            row.fault(pair[row.has(pair[0])], f"is empty. Give both {pair[0]} and {pair[1]}.")
    if not by_frequency and not any(map(row.has, ("first_slot", "slots", "n", "m"))):
        row.fault(
            "first_slot",
            "the row reserves nothing. Give first_slot and slots, or n and m, or its frequencies.",
        )
    elif row.has("center_thz") and not (
        in_slots or any(map(row.has, ("width_ghz", "slots", "channel", "low_thz")))
    ):
        row.fault("width_ghz", "is empty. Give both center_thz and width_ghz.")
    check_edges(row)
    if not row.sound:
        return None
    stated = {"n": grid.covering(row["n"], row["m"])} if "n" in row else {}
    if "first_slot" in row and stated.setdefault(
        "first_slot", (row["first_slot"], row["slots"])
    ) != stated.get("n", stated["first_slot"]):
        row.fault(
            "n",
            f"n and m mean {stated['n'][1]} slots from slot {stated['n'][0]}, unlike first_slot. Keep one pair.",
        )
    for column, edges in _frequencies(row, grid).items():
        stated[column] = first, slots = grid.touching(*edges)
        if stated[column] != next(iter(stated.values())):
            what = f"it means {slots} slots from slot {first}, unlike {next(iter(stated))}."
            # An older file may have had the frequencies only as a remark, beside the slots that count.
            row.warn(f"{column}: {what} It is not used.") if in_slots else row.fault(
                column, f"{what} Keep one."
            )
        elif not in_slots and len(grid.within(*edges)) < slots and 0 <= first <= grid.slots - slots:
            row.warn(
                f"its range is off the grid, so it is widened to {grid.thz(first)} to {grid.thz(first + slots)} THz."
            )
    column, (first, slots) = next(iter(stated.items()))
    if row.sound and (first < 0 or first + slots > grid.slots):
        what = f"slots {first} to {first + slots - 1} leave the band, 0 to {grid.slots - 1}."
        if not in_slots:
            what = f"it leaves the band, {grid.thz(0)} to {grid.thz(grid.slots)} THz."
        row.fault(column, f"{what} Correct the range, or widen the band.")
    return first, slots


def _frequencies(row: Row, grid: Grid) -> dict[str, tuple[float, float]]:
    """The edges in THz that each of the row's columns of frequencies gives."""
    edges = {"low_thz": (row["low_thz"], row["high_thz"])} if "low_thz" in row else {}
    width_ghz = row.get("width_ghz") or row.get("slots", 0) * grid.slot_ghz
    centres = {"center_thz": row["center_thz"]} if "center_thz" in row else {}
    if "channel" in row:
        centres["channel"], usual_ghz = centre_and_width(row["channel"])
        width_ghz = width_ghz or usual_ghz
    half = width_ghz / 2000
    return edges | {column: (centre - half, centre + half) for column, centre in centres.items() if half}


def _links(row: Row, network: Network) -> Sequence[int]:
    if row.get("links"):
        return _listed_links(row, network)
    row.pop("links", None)
    if "link" in row:
        return _named_link(row, network)
    if "route" in row:
        return _route_links(row, row["route"], network)
    if "source" in row and "target" in row:
        return _only_way(row, network)
    if "source" in row or "target" in row:
        row.fault("target" if "source" in row else "source", "is empty. Give both ends, or neither.")
    return range(len(network.links))


def _listed_links(row: Row, network: Network) -> list[int]:
    row["links"] = tuple(link_id(name, row, network) for name in row["links"])
    if not row.sound:
        return []
    links = [network.links[network.link_number[name]] for name in row["links"]]
    sites = {site for link in links for site in (link.source, link.target)}
    named = {row[end] for end in ("source", "target") if end in row} | set(row.get("route", ()))
    if not named <= sites or ("link" in row and network.find_link(row["link"]) not in row["links"]):
        row.fault("links", "they are not where the row's other columns say. Keep one of them.")
    return list(dict.fromkeys(network.link_number[link.id] for link in links))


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
