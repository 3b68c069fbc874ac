"""The fewest channels to retune, under the rules for moves on a live network.

The fewest blockers of any place are a lower limit. A first pass looks for blockers that all have free spectrum to
go to. Then iterative deepening lets a blocker displace others in its turn. At last it tries every place, for a proof.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import product

from spectrum_planner.findings.explanation import Remedy
from spectrum_planner.findings.service import asked
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.places import Move
from spectrum_planner.study.explain.applying import Change, moves_of, remedy_of
from spectrum_planner.study.explain.cuts import full_cut
from spectrum_planner.study.explain.phrases import blocks_in_words, links_in_words, route_in_words
from spectrum_planner.study.explain.remedies.attempt import NONE_EXISTS, Attempt
from spectrum_planner.study.explain.remedies.relocation import Relocation
from spectrum_planner.study.explain.search.demand import Demand
from spectrum_planner.study.explain.search.effort import Effort, OutOfEffort
from spectrum_planner.study.explain.search.lightpaths import Scope
from spectrum_planner.study.explain.search.ways import Way, cheapest, on_short_routes, ways, widened
from spectrum_planner.study.explain.situation import Situation
from spectrum_planner.words import quoted, sentence

_FAILURES_UNTIL_STUCK = 2


def move(situation: Situation, effort: Effort) -> Attempt:
    if full_cut(situation):
        return NONE_EXISTS
    relocation, demands = Relocation(situation), situation.demands()
    search = _FewestMoves(situation, relocation, demands, len(relocation.movable) + 1)
    remedy, is_proved = search.run(effort.share(0.9))
    # The search does not try every way in which shared lightpaths that move could overlap each other.
    is_proved &= not situation.occupancy.shared or (remedy is not None and len(remedy.ids) == 1)
    if remedy is None:
        return Attempt(proved_none=is_proved)
    # As many moves of other channels, or to other places, may give the request more.
    while _rate(remedy) < asked(situation.scenario, situation.occupancy.requests[situation.request.id]):
        wider = [replace(each, above=as_fraction(_rate(remedy))) for each in demands]
        more, _ = _FewestMoves(situation, relocation, wider, len(remedy.ids)).run(effort.share(0.25))
        if (
            not more
            or _rate(more) <= _rate(remedy)
            or (more.profit < remedy.profit and not situation.carries_most)
        ):
            break
        remedy = more
    return Attempt(replace(remedy, proved=is_proved))


def as_it_stands(situation: Situation, way: Way, effort: Effort) -> Remedy | None:
    """The request in spectrum that is free. Nothing is retuned, unless it is live and must move itself."""
    return _remedy(situation, Change(way=widened(way, situation.room, effort)))


class _FewestMoves:
    def __init__(
        self, situation: Situation, relocation: Relocation, demands: list[Demand], most: int
    ) -> None:
        self._situation, self._relocation, self._demands = situation, relocation, demands
        self._rooms = {demand: relocation.room_for_the_request(demand) for demand in demands}
        self._best: Remedy | None = None
        self._fewest = 1.0  # It is proved that no fewer will do.
        self._enough = most + 1  # Only a remedy with fewer moves than this is of use.

    def run(self, effort: Effort) -> tuple[Remedy | None, bool]:
        """The best remedy found, and whether it is proved that there is none with fewer moves."""
        limits = [self._lower_limit(demand, effort.share(0.2)) for demand in self._demands]
        self._fewest = max(1, min(limits, default=math.inf))
        if self._fewest >= self._enough:
            return None, True
        short = {demand: on_short_routes(demand, room) for demand, room in self._rooms.items()}
        for share, narrowed in ((0.3, short), (0.4, {demand: demand for demand in short})):
            with suppress(OutOfEffort):
                self._to_free_spectrum(narrowed, effort.share(share))
        for share, is_thorough in ((0.6, False), (0.95, True)):
            with suppress(OutOfEffort):
                self._deepen(effort.share(share), is_thorough)
        return self._best, self._fewest >= self._enough

    def _own_moves(self, demand: Demand) -> int:
        return self._situation.is_lit and not demand.lit

    def _lower_limit(self, demand: Demand, effort: Effort) -> float:
        way, is_proved = cheapest([demand], self._rooms[demand], effort)
        return self._own_moves(demand) + (0 if not is_proved else len(way.blockers) if way else math.inf)

    def _to_free_spectrum(self, narrowed: Mapping[Demand, Demand | None], effort: Effort) -> None:
        """Blockers displace nobody. One that has failed to find a place is soon taken to be stuck."""
        failures: Counter[int] = Counter()
        for demand, searched in narrowed.items():
            costs: dict[int, float] = {}
            scope = Scope(effort, self._enough - self._own_moves(demand))
            for way in ways(searched, replace(self._rooms[demand], costs=costs), scope) if searched else ():
                if self._fewest >= self._enough:
                    return
                way = way._replace(demand=demand)
                if (stuck := self._relocation.first_stuck(way, Scope(effort))) is None:
                    self._try(way, 0, Scope(effort))
                    scope.ceiling = self._enough - self._own_moves(demand)
                else:
                    failures[stuck] += 1
                    costs[stuck] = 1 if failures[stuck] < _FAILURES_UNTIL_STUCK else math.inf

    def _deepen(self, effort: Effort, is_thorough: bool) -> None:
        for moves, demand in product(range(int(self._fewest), self._enough), self._demands):
            if is_thorough:
                self._fewest = moves
            others = moves - self._own_moves(demand)
            scope = Scope(effort, others + 1, is_thorough, is_thorough)
            for way in ways(demand, self._rooms[demand], scope):
                if self._try(way._replace(demand=demand), others - len(way.blockers), scope):
                    return
        if is_thorough:
            self._fewest = self._enough

    def _try(self, way: Way, spare: int, scope: Scope) -> bool:
        """Move the blockers of this way, and at most `spare` channels more."""
        for retuned in self._relocation.retunings(way, spare, scope):
            wider = widened(way, self._relocation.room_after(retuned), scope.effort.share(0.3))
            for each in dict.fromkeys((wider, way)):
                if remedy := _remedy(self._situation, Change(way=each, retuned=retuned)):
                    self._best, self._enough = remedy, len(remedy.ids)
                    return True
            scope.effort.spend(len(self._situation.plan.assignments))
        return False


def _rate(remedy: Remedy) -> float:
    return remedy.assignment.gbps or remedy.assignment.slots


def _remedy(situation: Situation, change: Change) -> Remedy | None:
    if (moves := moves_of(situation, change)) is None:
        return None
    steps = ", then ".join(_steps(situation, moves))
    action = f"{sentence(steps)}." if moves else "Nothing needs to move."
    return remedy_of(situation, change, "move", [each.id for each in moves], action, True)


def _steps(situation: Situation, moves: list[Move]) -> Iterator[str]:
    occupancy = situation.occupancy
    for each in moves:
        name, slots = quoted(each.id), blocks_in_words(each.new.blocks)
        if each.id in occupancy.requests and len(occupancy.numbers[each.id]) > 1:
            name += f" on {links_in_words(occupancy.scenario, occupancy.route(each.old.links))}"
        if each.new.links == each.old.links:
            yield f"retune {name} from {blocks_in_words(each.old.blocks)} to {slots}"
        else:
            source, route = occupancy.requests[each.id].source, occupancy.route(each.new.links)
            yield f"reroute {name} over {route_in_words(occupancy.scenario, source, route)} in {slots}"
