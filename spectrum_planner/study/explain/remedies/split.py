"""The fewest blocks in which the request fits, where the plan allows it fewer."""

from spectrum_planner.study.explain.applying import Change, remedy_of
from spectrum_planner.study.explain.occupancy import block_limit
from spectrum_planner.study.explain.remedies.attempt import NONE_EXISTS, Attempt
from spectrum_planner.study.explain.search.effort import Effort
from spectrum_planner.study.explain.search.ways import Way, cheapest, widened
from spectrum_planner.study.explain.situation import Situation


def split(situation: Situation, effort: Effort) -> Attempt:
    if (allowed := block_limit(situation.plan)) is None:
        return NONE_EXISTS
    best, proved, most = None, True, situation.scenario.slots
    while most > allowed:
        way, proved = cheapest(situation.demands(max_blocks=most), situation.room, effort.share(0.5))
        if way is None:
            break
        best, most = way, _blocks_of(way) - 1
    if best is None or _blocks_of(best) <= allowed:
        return Attempt(proved_none=best is None and proved)
    blocks = _blocks_of(best)
    best = widened(best.with_demand(max_blocks=blocks), situation.room, effort)
    action = f"Let it take {blocks} separate blocks."
    return Attempt(remedy_of(situation, Change(way=best, splits=True), "split", (), action, proved))


def _blocks_of(way: Way) -> int:
    return max(len(blocks) for _, blocks in way.lightpaths)
