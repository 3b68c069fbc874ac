"""The fewest further sites that would have to regenerate. A regenerator adds reach, and lets the slots change."""

from dataclasses import replace

from spectrum_planner.model.rows import OPTICAL
from spectrum_planner.scenario.scenario import with_parts
from spectrum_planner.study.explain.applying import Change, remedy_of
from spectrum_planner.study.explain.occupancy import context_of
from spectrum_planner.study.explain.phrases import named
from spectrum_planner.study.explain.remedies.attempt import NONE_EXISTS, Attempt
from spectrum_planner.study.explain.search.effort import Effort
from spectrum_planner.study.explain.search.ways import cheapest, widened
from spectrum_planner.study.explain.situation import Situation


def regenerate(situation: Situation, effort: Effort) -> Attempt:
    request, scenario = situation.request, situation.occupancy.scenario
    further = frozenset(at for at, site in enumerate(scenario.sites) if not site.regenerate)
    needs_one_mode = request.protection == OPTICAL or any(each.is_shared for each in situation.demands())
    if not request.max_gbps or needs_one_mode or situation.is_lit or not further:
        return NONE_EXISTS
    everywhere = with_parts(scenario, sites=tuple(replace(site, regenerate=True) for site in scenario.sites))
    demand = replace(situation.demands(context=context_of(everywhere))[-1], new_regenerators=further)
    way, proved = cheapest([demand], situation.room, effort.share(0.9))
    if way is None or not way.blockers:
        return Attempt(proved_none=way is None and proved)
    chosen = way.with_demand(
        regenerators=demand.regenerators - further | way.blockers, new_regenerators=frozenset()
    )
    way = widened(chosen, situation.room, effort)
    names = [scenario.sites[at].name for at in way.blockers]
    passed = [
        site
        for role in (False, True)
        for site in scenario.network.sites_along(request.source, way.route(role))
    ]
    ids = [name for name in dict.fromkeys(passed) if name in names]
    sites = [replace(site, regenerate=True) if site.name in ids else site for site in scenario.sites]
    change = Change(way=way, tables={"sites": sites})
    return Attempt(remedy_of(situation, change, "regenerate", ids, f"Let {named(ids)} regenerate.", proved))
