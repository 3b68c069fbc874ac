"""Check a request's rules for its route: that they agree with each other, and that a pinned route obeys them."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Link
from spectrum_planner.tables.reader import Row
from spectrum_planner.words import amount, counted, quoted

_RULES = frozenset({"max_km", "max_hops", "avoid", "links", "via", "max_ms"})
_IF_BOTH = {"avoid": "both are avoided", "via": "via means the site"}


def check_route_rules(row: Row, network: Network) -> None:
    """Put the rules of a row in normal form, once its ends are resolved. Faults are noted on the row."""
    if _RULES.isdisjoint(row) or not row.sound:
        return
    for column, meaning in _IF_BOTH.items():
        for name in row.get(column, ()):
            if name in network.link_number and name in network.site_number:
                row.warn(
                    f"{quoted(name)} is both a site and a link, and {meaning}. Give the link another id."
                )
    if "avoid" in row:
        row["avoid"] = tuple(dict.fromkeys(row["avoid"]))
    for end in {row["source"], row["target"]}.intersection(row.get("avoid", ())):
        row.fault("avoid", f"{quoted(end)} is an end of the request itself. Remove it.")
    if "via" in row:
        _check_via(row)
    if row.sound and (sites := _sites_along_links(row, network) if "links" in row else row.get("route")):
        _check_pinned(row, sites, network)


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
