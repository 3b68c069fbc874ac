"""The cheapest upgrades that make room, while every channel stays where it is."""

from collections.abc import Sequence
from dataclasses import replace

from spectrum_planner.model.rows import Upgrade
from spectrum_planner.problem.option import block_mask
from spectrum_planner.scenario.upgrades import cost_of, lit_by, needed_by, owning
from spectrum_planner.study.explain.applying import Change, remedy_of
from spectrum_planner.study.explain.phrases import named
from spectrum_planner.study.explain.remedies.attempt import NONE_EXISTS, Attempt
from spectrum_planner.study.explain.search.effort import Effort
from spectrum_planner.study.explain.search.room import Held, Holders, Room
from spectrum_planner.study.explain.search.ways import cheapest, widened
from spectrum_planner.study.explain.situation import Situation
from spectrum_planner.words import amount

_FEWER_WINS = 1e-9  # Of the largest cost, added to each, so that of equal costs the fewest are bought.


def upgrade(situation: Situation, effort: Effort) -> Attempt:
    for_sale = owning(situation.scenario, situation.plan.owned)
    if not (offers := for_sale.upgrades):
        return NONE_EXISTS
    way, proved = cheapest(situation.demands(), _room_among(situation, offers), effort.share(0.9))
    if way is None or not way.blockers:
        return Attempt(proved_none=way is None and proved)
    way = widened(way, _room_with(situation, [offers[who] for who in way.blockers]), effort)
    ids = needed_by(for_sale, situation.occupancy.assignment(situation.request, way.lightpaths).places)
    action = f"Buy {named(ids)} for {amount(float(cost_of(for_sale, ids)))}." if ids else "Buy nothing."
    return Attempt(remedy_of(situation, Change(way=way, bought=ids), "upgrade", ids, action, proved))


def _room_with(situation: Situation, bought: Sequence[Upgrade]) -> Room:
    occupancy = situation.occupancy.owning(situation.plan.owned.union(each.id for each in bought))
    return replace(situation, occupancy=occupancy).room


def _room_among(situation: Situation, offers: Sequence[Upgrade]) -> Room:
    """Each of these upgrades is a blocker, by its place in the list. It holds what it would light, and has its cost."""
    scenario, folding = situation.scenario, situation.occupancy.folding
    bands = {
        name: block_mask([(first, len(slots))], scenario.guard_slots)
        for (name, slots), first in zip(scenario.spans, folding.starts)
    }
    on_link: list[list[Held]] = [[] for _ in scenario.links]
    for who, offer in enumerate(offers):
        for link, band in lit_by(scenario, offer):
            on_link[scenario.network.link_number[link]].append(Held(who, bands[band], None))
    extra = _FEWER_WINS * (max(each.cost for each in offers) or 1)
    costs = {who: each.cost + extra for who, each in enumerate(offers)}
    return replace(_room_with(situation, offers), holders=Holders(on_link), costs=costs)
