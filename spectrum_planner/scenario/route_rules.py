"""Check a request's rules for its route: that their names exist, and that a pinned route obeys them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import pairwise

from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Link
from spectrum_planner.tables.reader import Row
from spectrum_planner.words import amount, counted, name_key, quoted, suggestion

_RULES = ("max_km", "max_hops", "avoid", "links", "via", "max_ms")
# A count, a yes or no, a word in lower case, and a phrase.
_KINDS_OF_NOTE = [
    re.compile(each)
    for each in (r"\d+", r"(?i)yes|no|true|false|-|n/a", r"[a-z]{3,}", r"\S+( \S+)* [a-z]\S*( \S+)*")
]


def drop_notes(rows: Sequence[Row], network: Network) -> None:
    """In a file from before the rules, a column such as `links` may hold someone's own counts or remarks."""
    for column in ("avoid", "links", "via"):
        filled = [row for row in rows if row.get(column)]
        known = [*network.link_number, *(network.site_number if column != "links" else ())]
        if filled and all(_is_note(name, known) for name in {name for row in filled for name in row[column]}):
            filled[0].warn(f"the column {quoted(column)} names no site or link, so it is taken for notes.")
            for row in filled:
                del row[column]


def _is_note(text: str, known: Sequence[str]) -> bool:
    """Whether text is of a kind that no known name is, such as a number or a phrase. A slip is an error instead."""
    if get_close_matches(name_key(text)[:100], map(name_key, known), n=1):
        return False
    return any(kind.fullmatch(text) and not any(map(kind.fullmatch, known)) for kind in _KINDS_OF_NOTE)


def check_route_rules(row: Row, network: Network) -> None:
    """Put the rules of a row in normal form, once its ends are resolved. Faults are noted on the row."""
    if row.keys().isdisjoint(_RULES):
        return
    if avoided := row.pop("avoid", None):
        row["avoid"] = tuple(dict.fromkeys(_site_or_link(name, row, network) for name in avoided))
    if pinned := row.pop("links", None):
        row["links"] = tuple(link_id(name, row, network) for name in pinned)
    if passed := row.pop("via", None):
        row["via"] = tuple(_waypoint(name, row, network) for name in passed)
    if row.sound and passed:
        _check_via(row)
    if not row.sound:
        return
    for end in {row["source"], row["target"]}.intersection(row.get("avoid", ())):
        row.fault("avoid", f"{quoted(end)} is an end of the request itself. Remove it.")
    if row.sound and (sites := _sites_along_links(row, network) if pinned else row.get("route")):
        _check_pinned(row, sites, network)


def _site_or_link(name: str, row: Row, network: Network) -> str:
    found = name if name in network.link_number else network.find_site(name) or network.find_link(name)
    if found is None:
        remedy = _remedy(name, [*network.site_number, *network.link_number])
        row.fault("avoid", f"no site or link {quoted(name)}. {remedy}")
    elif found in network.link_number and found in network.site_number:
        row.warn(
            f"{quoted(found)} is both a site and a link, and both are avoided. Give the link another id."
        )
    return found or name


def _waypoint(name: str, row: Row, network: Network) -> str:
    found = name if name in network.link_number else network.find_site(name) or network.find_link(name)
    if found is None:
        remedy = _remedy(name, [*network.site_number, *network.link_number])
        row.fault("via", f"no site or link {quoted(name)}. {remedy}")
    elif found in network.link_number and found in network.site_number:
        row.warn(
            f"{quoted(found)} is both a site and a link, and via means the site. Give the link another id."
        )
    return found or name


def _check_via(row: Row) -> None:
    """A list may begin with the source and end with the target, which every route passes anyway."""
    via, source, target = row.pop("via"), row["source"], row["target"]
    if (via[0], via[-1]) == (target, source):
        via = via[::-1]
    via = via[via[0] == source : len(via) - (via[-1] == target)]
    if ends := [name for name in via if name in (source, target)]:
        row.fault("via", f"{quoted(ends[0])} is an end of the request itself. Remove it.")
    elif repeated := [name for name, times in Counter(via).items() if times > 1]:
        row.fault("via", f"it lists {quoted(repeated[0])} twice, and a route has no loops. Remove one.")
    elif both := [name for name in via if name in row.get("avoid", ())]:
        row.fault("via", f"{quoted(both[0])} is also in avoid. Remove it from one of them.")
    elif via:
        row["via"] = via


def link_id(name: str, row: Row, network: Network) -> str:
    found = network.find_link(name)
    if found is None:
        row.fault("links", f"no link {quoted(name)}. {_remedy(name, list(network.link_number))}")
    return found or name


def _remedy(name: str, known: Sequence[str]) -> str:
    return "Separate the names by |." if any(mark in name for mark in ",>;") else suggestion(name, known)


def _sites_along_links(row: Row, network: Network) -> tuple[str, ...] | None:
    """The sites of the pinned links, which are turned round if they were listed from the target."""
    for names in (row["links"], row["links"][::-1]):
        sites = [network.site_number[row["source"]]]
        for name in names:
            sites += [site for site, link in network.leaving[sites[-1]] if link == network.link_number[name]]
        route = tuple(network.sites[site].name for site in sites)
        if len(set(route)) == len(names) + 1 and route[-1] == row["target"]:
            row["links"] = names
            if row.get("route", route) != route:
                row.fault("links", "they do not follow the row's route. Correct one, or keep only one.")
            return route
    ends = f"from {quoted(row['source'])} to {quoted(row['target'])}"
    row.fault(
        "links", f"they do not lead {ends} without a loop. List every link in order, each in its direction."
    )
    return None


def _check_pinned(row: Row, sites: Sequence[str], network: Network) -> None:
    avoided, remedy = row.get("avoid", ()), "Change the rule, or the route."
    if "links" in row:
        hops = [[network.links[network.link_number[name]]] for name in row["links"]]
    else:
        hops = [[network.links[link] for link in network.links_between(*hop)] for hop in pairwise(sites)]
    allowed = [[link for link in hop if link.id not in avoided] for hop in hops]
    touched = [
        *(site for site in sites if site in avoided),
        *(hop[0].id for hop, left in zip(hops, allowed) if not left),
    ]
    km = math.fsum(min((link.km or 0 for link in hop), default=0) for hop in allowed)
    if touched:
        row.fault("avoid", f"the pinned route passes {quoted(touched[0])}. {remedy}")
    elif km > row.get("max_km", math.inf) * (1 + 1e-12):
        row.fault("max_km", f"the pinned route is {amount(km)} km long. {remedy}")
    if missed := _first_missed(row.get("via", ()), sites, allowed, network):
        row.fault("via", f"the pinned route does not pass {quoted(missed)} in this order. {remedy}")
    if "max_ms" in row:
        delays = ([network.link_ms[network.link_number[link.id]] for link in hop] for hop in allowed)
        if (ms := math.fsum(min(hop, default=0) for hop in delays)) > row["max_ms"] * (1 + 1e-12):
            row.fault("max_ms", f"the pinned route takes {ms:.6g} ms. {remedy}")
    if len(hops) > row.get("max_hops", math.inf):
        row.fault("max_hops", f"the pinned route has {counted(len(hops), 'hop')}. {remedy}")


def _first_missed(
    via: Sequence[str], sites: Sequence[str], hops: Sequence[Sequence[Link]], network: Network
) -> str | None:
    """The first of `via` that a route does not pass in its turn. Each hop lists the links that it may take."""
    places = {
        link.id: at + 0.5 for at, hop in enumerate(hops) for link in hop if link.id not in network.site_number
    }
    places |= {site: at for at, site in enumerate(sites)}
    reached = -1.0
    for name in via:
        if places.get(name, -1) <= reached:
            return name
        reached = places[name]
    return None
