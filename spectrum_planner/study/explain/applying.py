"""Make a plan of a remedy, with its moves and a bound that is still true, and have it verified."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from spectrum_planner.findings.explanation import Remedy
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.documents import Json
from spectrum_planner.model.places import KEPT, MOVED, NEW, WIDENED, Move, Place
from spectrum_planner.model.plan import NO_SPECTRUM, NON_CONTIGUOUS, Assignment, Plan
from spectrum_planner.model.rows import OPTICAL, Request
from spectrum_planner.planning.finishing.assembly import assignment_of
from spectrum_planner.planning.finishing.money import totalled
from spectrum_planner.scenario.movable import after_moves, movable_channels
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.study.explain.claims import with_true_claims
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


def remedy_of(
    situation: Situation, change: Change, kind: str, ids: Sequence[str], action: str, proved: bool
) -> Remedy | None:
    """None if the verifier refuses it, as when its moves and those of the plan would wait for each other."""
    given, moves = _assignments(situation, change), moves_of(situation, change)
    if moves is None:
        return None
    earlier, request = _starting_point(situation, given, moves), change.request or situation.request
    released = [
        name for name in change.dropped if (name in earlier.live if earlier else situation.is_live(name))
    ]
    scenario = _changed_scenario(situation, change, released)
    plan = _plan_of(situation, change, scenario, given, released)
    if earlier:
        plan = _after(situation, earlier, plan, moves)
    is_same_problem = scenario is situation.scenario and not change.splits
    note = f"The remedy {kind} was applied for {quoted(request.id)}. {action}"
    plan = with_true_claims(situation, plan, is_same_problem, earlier is situation.earlier, note)
    if faults_after(scenario, plan, earlier):
        return None
    profit = as_number(as_fraction(plan.profit) - as_fraction(_retotalled(situation).profit))
    service = service_in_words(scenario, request, given[request.id])
    money = change_in_words("The plan's profit", profit)
    if situation.carries_most:
        money = change_in_words(
            "The cost of transceivers", (plan.cost or 0) - (_retotalled(situation).cost or 0)
        )
    return Remedy(
        kind=kind,
        ids=tuple(ids),
        profit=profit,
        proved=proved,
        action=action,
        result=f"{quoted(request.id)} then gets {service}. {money}",
        assignment=given[request.id],
        moves=tuple(moves),
        scenario=scenario,
        plan=plan,
    )


def moves_of(situation: Situation, change: Change) -> list[Move] | None:
    """From where the explained plan has each channel, in an order that works. None if there is no such order."""
    occupancy, guard, retuned = situation.occupancy, situation.scenario.guard_slots, dict(change.retuned)
    if situation.is_lit and not _stays(situation, _served(situation, situation.request, change.way)):
        retuned[situation.own_channels[0]] = change.way
    moves = []
    for number, way in retuned.items():
        channel, (lightpaths, blocks) = occupancy.channels[number], zip(*way.lightpaths)
        old, new = occupancy.place(channel.lightpaths, channel.blocks), occupancy.place(lightpaths, blocks[0])
        moves.append(Move(channel.id, not new.clashes(old, guard), old, new))
    return _in_order(moves, guard)


def _in_order(moves: Sequence[Move], guard: int) -> list[Move] | None:
    """Each after those whose old place it takes."""
    waiting, ordered = list(moves), []

    def is_free(move: Move) -> bool:
        return not any(other is not move and move.new.clashes(other.old, guard) for other in waiting)

    while move := next(filter(is_free, waiting), None):
        waiting.remove(move)
        ordered.append(move)
    return None if waiting else ordered


def _served(situation: Situation, request: Request, way: Way) -> Assignment:
    lightpaths = [(each, situation.occupancy.unfolded(blocks)) for each, blocks in way.lightpaths]
    return assignment_of(situation.occupancy.context, request, lightpaths)


def _stays(situation: Situation, new: Assignment, old: Assignment | None = None) -> bool:
    """Whether a request on one lightpath has every carrier where it was, by default in the explained plan."""
    old, modes = old or situation.occupancy.given[new.id], situation.scenario.modes
    if not old.blocks or old.lightpaths or new.lightpaths or old.transceiver_mode != new.transceiver_mode:
        return False
    step = situation.occupancy.requests[new.id].step
    return new.place.keeps(
        old.place, next((each.slots for each in modes if each.name == new.transceiver_mode), step)
    )


def _assignments(situation: Situation, change: Change) -> dict[str, Assignment]:
    occupancy, request = situation.occupancy, change.request or situation.request
    given = dict(occupancy.given)
    given[request.id] = _served(situation, request, change.way)
    for name in change.dropped:
        given[name] = Assignment(id=name, reason=NO_SPECTRUM, gbps=0 if given[name].gbps else None)
    for moved in filter(None, {occupancy.channels[number].request for number in change.retuned}):
        lightpaths = []
        for number in occupancy.numbers[moved.id]:
            channel, way = occupancy.channels[number], change.retuned.get(number)
            lightpaths += way.lightpaths if way else [(each, channel.blocks) for each in channel.lightpaths]
        given[moved.id] = _served(situation, moved, change.way._replace(lightpaths=tuple(lightpaths)))
    return given


def _starting_point(
    situation: Situation, given: Mapping[str, Assignment], moves: Sequence[Move]
) -> Earlier | None:
    """What is lit before the new plan: the earlier plan, or else, if that matters, the explained one."""
    name, plan = situation.request.id, situation.plan
    if situation.earlier or not (moves or situation.is_live(name)):
        return situation.earlier
    if not situation.is_lit and not _stays(situation, given[name]):
        plan = replace(plan, assignments=tuple(each for each in plan.assignments if each.id != name))
    return earlier_of(situation.scenario, plan)


def _changed_scenario(situation: Situation, change: Change, released: Sequence[str]) -> Scenario:
    """A live request cannot be left unserved, so one that is given up leaves the scenario."""
    scenario, tables = situation.scenario, dict(change.tables)
    if change.request or released:
        kept = (each for each in scenario.requests if each.id not in released)
        tables["requests"] = [change.request or each if each is situation.request else each for each in kept]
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
    plan = replace(
        plan,
        mode=NON_CONTIGUOUS if change.splits else plan.mode,
        objective="profit",
        assignments=tuple(assignments),
        moves=tuple(move for move in plan.moves if move.id not in released),
        released=(*plan.released, *released),
    )
    return totalled(scenario, plan)


def _after(situation: Situation, earlier: Earlier, plan: Plan, moves: Sequence[Move]) -> Plan:
    """The plan with the moves that lead to it from the earlier one. A channel still moves at most once."""
    guard, before = situation.scenario.guard_slots, situation.plan
    needed = [
        Move(name, not new.clashes(old, guard), old, new)
        for name, old, new in (
            *_moved_requests(situation, earlier, plan),
            *_moved_reserved(situation, earlier, moves),
        )
    ]
    turn = {move.new.cells: at for at, move in enumerate((*before.moves, *moves))}
    needed.sort(key=lambda move: turn.get(move.new.cells, 0))
    moved = {move.id for move in needed}

    def marked(given: Assignment) -> Assignment:
        if (old := earlier.live.get(given.id)) is None:
            return replace(given, change=NEW if given.blocks else None)
        return replace(
            given, change=MOVED if given.id in moved else WIDENED if given.slots > old.slots else KEPT
        )

    carried_over = situation.earlier is not None
    return replace(
        plan,
        assignments=tuple(map(marked, plan.assignments)),
        moves=tuple(_in_order(needed, guard) or needed),
        max_moves=max(len(needed), (before.max_moves or 0) * carried_over),
        earlier_moves=earlier.plan.made,
        released=plan.released[0 if carried_over else len(before.released) :],
    )


def _moved_requests(situation: Situation, earlier: Earlier, plan: Plan) -> Iterator[tuple[str, Place, Place]]:
    for given in plan.assignments:
        if (old := earlier.live.get(given.id)) and not _stays(situation, given, old):
            optical = situation.occupancy.requests[given.id].protection == OPTICAL
            pairs = zip(old.channels(optical), given.channels(optical))
            yield from ((given.id, one, other) for one, other in pairs if one.cells != other.cells)


def _moved_reserved(
    situation: Situation, earlier: Earlier, moves: Sequence[Move]
) -> Iterator[tuple[str, Place, Place]]:
    before = movable_channels(after_moves(situation.scenario, earlier.plan.made))
    after = movable_channels(after_moves(situation.occupancy.scenario, moves))
    return ((name, before[name], new) for name, new in after.items() if new.cells != before[name].cells)
