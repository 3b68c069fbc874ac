"""Routes, slots and rates as the sentences of an explanation name them."""

from collections.abc import Iterable, Sequence

from spectrum_planner.findings.naming import link_name, route_name
from spectrum_planner.model.places import PROTECTION, WORKING, Block, end_to_end
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import Request
from spectrum_planner.routing.route_set import Route
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import amount, counted, in_words, left_to_right, quoted

_MOST_SITES, _MOST_NAMES = 12, 6


def named(names: Iterable[str]) -> str:
    """Names in quotes, such as "a", "b" and "c"."""
    return _a_few(list(map(quoted, dict.fromkeys(names))))


def links_in_words(scenario: Scenario, links: Sequence[int]) -> str:
    names = [link_name(scenario.network, scenario.links[link].id) for link in links]
    return f"the link{'s' * (len(names) > 1)} {_a_few(names)}"


def _a_few(names: Sequence[str]) -> str:
    """Of many, the rest are counted."""
    if len(names) <= _MOST_NAMES:
        return in_words(names)
    return in_words([*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1:,} more"])


def length_in_words(scenario: Scenario, route: Route) -> str:
    km = scenario.network.km_along(route)
    return counted(len(route), "hop") if km is None else f"{amount(round(km) if km >= 100 else km)} km"


def route_in_words(scenario: Scenario, source: str, route: Route) -> str:
    """Its sites and its length. Of a long route the middle is left out."""
    network, links = scenario.network, [scenario.links[link].id for link in route]
    sites, ends = network.sites_along(source, route), _MOST_SITES // 2
    name = route_name(network, sites, links)
    if len(sites) > _MOST_SITES:
        name = left_to_right([*sites[:ends], "…", *sites[-ends:]], " → ")
    return f"{name} ({length_in_words(scenario, route)})"


def blocks_in_words(blocks: Sequence[Block]) -> str:
    runs = [f"{each.first_slot}" + f"–{each.end - 1}" * (each.slots > 1) for each in blocks]
    return f"slot{'s' * (len(blocks) > 1 or blocks[0].slots > 1)} {in_words(runs)}"


def rate_in_words(request: Request, rate: float) -> str:
    return f"{amount(rate)} Gb/s" if request.max_gbps else counted(int(rate), "slot")


def service_in_words(scenario: Scenario, request: Request, given: Assignment) -> str:
    """What a served request gets, and where."""
    what = rate_in_words(request, given.gbps or given.slots)
    routes = []
    for paths in filter(None, map(given.in_role, (WORKING, PROTECTION))):
        route = [scenario.network.link_number[name] for name in end_to_end(paths)[1]]
        regenerators = [path.route[0] for path in paths[1:]]
        where = (
            f"regenerated at {named(regenerators)}"
            if regenerators
            else f"in {blocks_in_words(paths[0].blocks)}"
        )
        routes.append(f"{route_in_words(scenario, request.source, route)}, {where}")
    modes = [path.transceiver_mode for path in given.paths if path.transceiver_mode]
    return f"{what}{f' as {named(modes)}' if modes else ''} on {', protected by '.join(routes)}"


def change_in_words(what: str, change: float) -> str:
    if not change:
        return f"{what} stays the same."
    return f"{what} {'rises' if change > 0 else 'falls'} by {amount(abs(change))}."
