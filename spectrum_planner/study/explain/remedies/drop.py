"""The requests of least profit to give up. Required and locked ones stay, and so does reserved spectrum."""

from collections import defaultdict
from dataclasses import replace

from spectrum_planner.study.explain.applying import Change, remedy_of
from spectrum_planner.study.explain.phrases import named
from spectrum_planner.study.explain.remedies.attempt import Attempt
from spectrum_planner.study.explain.search.effort import Effort
from spectrum_planner.study.explain.search.room import NOBODY, Blockers, Room
from spectrum_planner.study.explain.search.ways import cheapest, widened
from spectrum_planner.study.explain.situation import Situation
from spectrum_planner.words import amount

_FEWER_WINS = 1e-9  # Of the largest profit, added to each, so that of equal profits the fewest requests go.


def drop(situation: Situation, effort: Effort) -> Attempt:
    occupancy = situation.occupancy
    names = [
        name for name in occupancy.numbers if name != situation.request.id and occupancy.may_give_up(name)
    ]
    way, proved = cheapest(situation.demands(), _room_among(situation, names), effort.share(0.9))
    if way is None or not way.blockers:
        return Attempt(proved_none=way is None and proved)
    ids = [names[who] for who in sorted(way.blockers)]
    way = widened(way, situation.room_for(situation.request, frozenset(ids)), effort)
    earned = amount(sum(occupancy.given[name].profit for name in ids))
    which = "" if situation.carries_most else f", which earn{'s' * (len(ids) == 1)} {earned}"
    action = f"Give up {named(ids)}{which}."
    if live := [name for name in ids if situation.is_live(name)]:
        action += f" {named(live)} {'is' if len(live) == 1 else 'are'} live, and would leave the scenario."
    return Attempt(remedy_of(situation, Change(way=way, dropped=ids), "drop", ids, action, proved))


def _worth(situation: Situation, name: str) -> float:
    given = situation.occupancy.given[name]
    return (given.gbps or given.slots) if situation.carries_most else given.profit


def _room_among(situation: Situation, names: list[str]) -> Room:
    """Each of these requests is a blocker, by its place in the list, and costs its profit."""
    occupancy, places = situation.occupancy, {name: at for at, name in enumerate(names)}
    profits = [max(0.0, _worth(situation, name)) for name in names]
    extra = _FEWER_WINS * (max(profits, default=0) or 1)
    barred_by: dict[int, Blockers] = defaultdict(frozenset)
    for name, links in occupancy.diverse_from(situation.request):
        for link in links:
            barred_by[link] |= {places[name]} if name in places else NOBODY
    return replace(
        situation.room_for(situation.request, frozenset(names)),
        holders=occupancy.holders(
            {number: at for name, at in places.items() for number in occupancy.numbers[name]}
        ),
        costs={at: profit + extra for at, profit in enumerate(profits)},
        barred_by=barred_by,
    )
