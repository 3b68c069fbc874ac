"""Make a plan of a remedy, with its moves and a bound that is still true, and have it verified."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from spectrum_planner.findings.explanation import Remedy
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.documents import Json
from spectrum_planner.model.places import NEW, Move
from spectrum_planner.model.plan import NO_SPECTRUM, NON_CONTIGUOUS, Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.finishing.money import totalled
from spectrum_planner.problem.option import Blocks, Lightpath
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.study.explain.claims import with_true_claims
from spectrum_planner.study.explain.live_moves import after_earlier, in_order, stays
from spectrum_planner.study.explain.phrases import change_in_words, service_in_words
from spectrum_planner.study.explain.search.ways import Way
from spectrum_planner.study.explain.situation import Situation
from spectrum_planner.verify.checker import faults_after
from spectrum_planner.verify.earlier import Earlier, earlier_of
from spectrum_planner.words import quoted


@dataclass(frozen=True, kw_only=True)
class Change:
    """What a remedy does to the plan and the scenario."""

    way: Way  # Where the request goes.
    retuned: Mapping[int, Way] = field(default_factory=dict)  # Where other channels go, by their numbers.
    dropped: Sequence[str] = ()
    request: Request | None = None  # With other rules.
    tables: Mapping[str, Json] = field(default_factory=dict)  # Any others of the scenario that change.
    splits: bool = False
    bought: Sequence[str] = ()  # Further upgrades.


def remedy_of(
    situation: Situation, change: Change, kind: str, ids: Sequence[str], action: str, proved: bool
) -> Remedy | None:
    """None if the verifier refuses it, as when its moves and those of the plan would wait for each other."""
    if (moves := moves_of(situation, change)) is None:
        return None
    name, given = situation.request.id, _assignments(situation, change)
    earlier = _starting_point(situation, given, moves)
    is_same_start = earlier is situation.earlier
    released = [each for each in change.dropped if situation.is_live(each) or not is_same_start]
    scenario = _changed_scenario(situation, change, released)
    if situation.start and scenario is not situation.scenario:  # What may stay lit depends on the scenario.
        earlier = earlier_of(scenario, situation.start)
    plan = _plan_of(situation, change, scenario, given, released)
    if earlier:
        plan = after_earlier(situation, earlier, plan, moves)
    is_same_problem = scenario is situation.scenario and not change.splits
    note = f"The remedy {kind} was applied for {quoted(name)}. {action}"
    plan = with_true_claims(situation, plan, is_same_problem, is_same_start, note)
    if faults_after(scenario, plan, earlier):
        return None
    before = _retotalled(situation)
    profit = as_number(as_fraction(plan.profit) - as_fraction(before.profit))
    money = change_in_words("The plan's profit", profit)
    if situation.carries_most:
        money = change_in_words("The plan's cost", (plan.cost or 0) - (before.cost or 0))
    remedy = Remedy(
        kind=kind,
        ids=tuple(ids),
        profit=profit,
        proved=proved,
        action=action,
        result=f"{quoted(name)} then gets {service_in_words(scenario, situation.request, given[name])}. {money}",
        assignment=next(each for each in plan.assignments if each.id == name),
        moves=tuple(moves),
        scenario=scenario,
        plan=plan,
    )
    return situation.in_the_whole(remedy) if situation.in_the_whole else remedy


def moves_of(situation: Situation, change: Change) -> list[Move] | None:
    """From where the explained plan has each channel, in an order that works. None if there is no such order."""
    occupancy, guard, retuned = situation.occupancy, situation.scenario.guard_slots, dict(change.retuned)
    if situation.is_lit and not stays(
        situation, occupancy.assignment(situation.request, change.way.lightpaths)
    ):
        retuned[situation.own_channels[0]] = change.way
    moves = []
    for number, way in retuned.items():
        channel, (lightpaths, blocks) = occupancy.channels[number], zip(*way.lightpaths)
        old, new = occupancy.place(channel.lightpaths, channel.blocks), occupancy.place(lightpaths, blocks[0])
        moves.append(Move(channel.id, not new.clashes(old, guard), old, new))
    return in_order(moves, guard)


def _assignments(situation: Situation, change: Change) -> dict[str, Assignment]:
    occupancy, request = situation.occupancy, situation.request
    given = dict(occupancy.given)
    for name in change.dropped:
        given[name] = Assignment(id=name, reason=NO_SPECTRUM, gbps=0 if given[name].gbps else None)
    for moved in filter(None, {occupancy.channels[number].request for number in change.retuned}):
        lightpaths: list[tuple[Lightpath, Blocks]] = []
        for number in occupancy.numbers[moved.id]:
            channel, way = occupancy.channels[number], change.retuned.get(number)
            lightpaths += way.lightpaths if way else [(each, channel.blocks) for each in channel.lightpaths]
        given[moved.id] = replace(occupancy.assignment(moved, lightpaths), reason=given[moved.id].reason)
    placed = occupancy.assignment(request, change.way.lightpaths)
    return given | {request.id: situation.as_in_the_plan(placed, given[request.id])}


def _starting_point(
    situation: Situation, given: Mapping[str, Assignment], moves: Sequence[Move]
) -> Earlier | None:
    """What is lit before the new plan: the earlier plan, or else, if that matters, the explained one."""
    name, plan = situation.request.id, situation.plan
    if situation.earlier or not (moves or situation.is_live(name)):
        return situation.earlier
    if situation.given.blocks and not situation.is_lit and not stays(situation, given[name]):
        plan = replace(plan, assignments=tuple(each for each in plan.assignments if each.id != name))
    return earlier_of(situation.scenario, plan)


def _changed_scenario(situation: Situation, change: Change, released: Sequence[str]) -> Scenario:
    """A live request cannot be left unserved, so one that is given up leaves the scenario."""
    scenario, tables = situation.scenario, dict(change.tables)
    if change.request or released:
        kept = (each for each in scenario.requests if each.id not in released)
        eased = situation.as_in_the_scenario(change.request or situation.request)
        tables["requests"] = [eased if each.id == eased.id else each for each in kept]
    with warnings.catch_warnings(action="ignore"):  # They were given when it was read.
        return scenario.replace(**tables) if tables else scenario


def _retotalled(situation: Situation) -> Plan:
    """The explained plan with its profit summed exactly, which that of an edited table is not."""
    return totalled(
        situation.scenario, replace(situation.plan, assignments=tuple(situation.occupancy.given.values()))
    )


def _plan_of(
    situation: Situation,
    change: Change,
    scenario: Scenario,
    given: Mapping[str, Assignment],
    released: Sequence[str],
) -> Plan:
    plan = situation.plan
    assignments = (replace(given[each.id], fair_share=None, held_by=None) for each in scenario.requests)
    if plan.max_moves is not None:
        assignments = (
            replace(each, change=each.change or NEW) if each.blocks else each for each in assignments
        )
    if change.bought:
        bought = {*(plan.upgrades or ()), *change.bought}
        plan = replace(plan, upgrades=tuple(each.id for each in scenario.upgrades if each.id in bought))
    plan = replace(
        plan,
        mode=NON_CONTIGUOUS if change.splits else plan.mode,
        objective="profit",
        assignments=tuple(assignments),
        moves=tuple(move for move in plan.moves if move.id not in released),
        released=(*plan.released, *released),
    )
    return totalled(scenario, plan)
