"""Explain one request of a plan: why it got what it did, and the best remedy of each kind."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

from spectrum_planner.errors import InputError
from spectrum_planner.findings.explanation import SERVED, SHORT, UNSERVED, Explanation, Remedy
from spectrum_planner.findings.findings import Findings
from spectrum_planner.model.places import KEPT
from spectrum_planner.model.plan import AT_MINIMUM, LEFT_UNPROTECTED, NO_SPECTRUM, UNPROFITABLE, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.options import checked_options
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.scenario.carriers import is_groomed
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.study.explain.causes import Causes
from spectrum_planner.study.explain.choices import Choices
from spectrum_planner.study.explain.groomed.carriers import Groomed
from spectrum_planner.study.explain.groomed.served import of_a_client, of_a_trunk
from spectrum_planner.study.explain.groomed.spare_room import SpareRoom
from spectrum_planner.study.explain.occupancy import Occupancy
from spectrum_planner.study.explain.phrases import named, rate_in_words, service_in_words
from spectrum_planner.study.explain.remedies.attempt import Attempt
from spectrum_planner.study.explain.remedies.drop import drop
from spectrum_planner.study.explain.remedies.move import as_it_stands, move
from spectrum_planner.study.explain.remedies.regenerate import regenerate
from spectrum_planner.study.explain.remedies.relax import relax
from spectrum_planner.study.explain.remedies.split import split
from spectrum_planner.study.explain.remedies.upgrade import upgrade
from spectrum_planner.study.explain.search.effort import Effort
from spectrum_planner.study.explain.search.ways import Found, cheapest
from spectrum_planner.study.explain.situation import Situation
from spectrum_planner.study.explain.unprotected import lacking_protection
from spectrum_planner.verify.checker import require_valid
from spectrum_planner.verify.earlier import earlier_of
from spectrum_planner.words import amount, as_known, name_key, quoted


class Kind(NamedTuple):
    search: Callable[[Situation, Effort], Attempt]
    weight: int  # Its share of the effort.


# In the order in which they are shown.
KINDS = {
    "move": Kind(move, 6),
    "drop": Kind(drop, 3),
    "split": Kind(split, 1),
    "relax": Kind(relax, 1),
    "regenerate": Kind(regenerate, 2),
    "upgrade": Kind(upgrade, 2),
}
_STEPS = 140_000
_STEPS_FOR_CAUSES = 30_000
_REPORT_REQUESTS, _REPORT_STEPS, _REPORT_SECONDS = 10, 15_000, 1.5
_REPORT_MOST_REQUESTS = 20_000  # Of a larger plan, verifying just one remedy takes all that time.
_NEAREST_IDS = 3


def explain(
    scenario: Scenario,
    plan: Plan,
    request: str,
    *,
    start: Plan | None = None,
    time_limit: float | None = None,
) -> Explanation:
    """Why a plan gave a request what it did. If it lost out, also the best remedy of each kind that works.

    `request` may also be the id of a trunk.
    `start` is the earlier plan of a live network. Without `time_limit` the answer is always the same.
    Raises InputError if the plan has faults, or the scenario has no such request.
    """
    checked_options(time_limit=time_limit)
    require_valid(scenario, plan, start)
    if any(trunk.id == request for trunk in plan.trunks):
        return of_a_trunk(Groomed(scenario, plan, start, request))
    asked_about = _request_named(scenario, str(request))
    if not is_groomed(scenario, plan):
        earlier = earlier_of(scenario, start) if start else None
        situation = Situation(scenario, plan, start, earlier, Occupancy(scenario, plan), asked_about)
    elif not (groomed := Groomed(scenario, plan, start, asked_about.id)).is_client:
        situation = groomed.situation
    elif asked_about.id in groomed.chains:
        return of_a_client(groomed)
    else:
        return _of_an_unserved_client(groomed, _effort(time_limit))
    if situation.given.reason == LEFT_UNPROTECTED:
        situation = lacking_protection(situation)
    elif not situation.lost_out or plan.objective in AT_MINIMUM:
        return _of_the_served(situation)
    return _of_a_loss(situation, _effort(time_limit))


def _effort(time_limit: float | None) -> Effort:
    return Effort.of_seconds(time_limit) if time_limit else Effort.of_steps(_STEPS)


def first_remedies(scenario: Scenario, findings: Findings, start: Plan | None) -> dict[str, Remedy]:
    """For a report: the first kind that works for each of the largest losses, as far as a short time allows."""
    plan, deadline = findings.plan, time.process_time() + _REPORT_SECONDS
    if plan.objective != "profit" or not findings.losses or len(scenario.requests) > _REPORT_MOST_REQUESTS:
        return {}
    remedies, occupancy, earlier = {}, Occupancy(scenario, plan), findings.earlier if start else None
    for loss in findings.losses[:_REPORT_REQUESTS]:
        if time.process_time() > deadline:
            break
        if loss.given.reason == LEFT_UNPROTECTED:  # It lacks protection before it lacks a higher rate.
            continue
        groomed = Groomed(scenario, plan, start, loss.request.id) if findings.is_groomed else None
        if groomed and groomed.is_client and (remedy := SpareRoom(groomed).first_remedy()):
            remedies[loss.request.id] = remedy
            continue
        situation = (
            groomed.situation
            if groomed
            else Situation(scenario, plan, start, earlier, occupancy, loss.request)
        )
        effort = Effort.of_steps(_REPORT_STEPS)
        attempts = _attempts(situation, _as_it_stands(situation, effort), effort, KINDS)
        if remedy := next((attempt.remedy for _, attempt in attempts if attempt.remedy), None):
            remedies[loss.request.id] = remedy
    return remedies


def _request_named(scenario: Scenario, name: str) -> Request:
    requests = {request.id: request for request in scenario.requests}
    if request := requests.get(as_known(name, requests)):
        return request
    if any(row.id == name for row in scenario.reserved):
        raise InputError(
            f"{quoted(name)} is a reserved channel, which no plan chooses. Give the id of a request."
        )
    by_key, key = {name_key(each): each for each in requests}, name_key(name)[:100]
    nearest = [each for each in by_key if each == key or each.startswith(f"{key}#")]
    nearest = (nearest or get_close_matches(key, by_key, _NEAREST_IDS, cutoff=0))[:_NEAREST_IDS]
    which = "id is" if len(nearest) == 1 else "ids are"
    advice = f"The nearest {which} {named(by_key[each] for each in nearest)}." if nearest else "It has none."
    raise InputError(f"the scenario has no request {quoted(name)}. {advice}")


def _headline(situation: Situation) -> str:
    request, given = situation.request, situation.occupancy.given[situation.request.id]
    if given.reason == LEFT_UNPROTECTED:
        working = service_in_words(situation.scenario, request, given)
        return f"{quoted(request.id)} is live and keeps {working}. The protection that it has gained has no place."
    least, most = request.min_gbps or request.min_slots or 0, request.max_gbps or request.max_slots or 0
    asked = rate_in_words(request, most)
    if least < most:
        asked = f"{amount(least)} to {asked}" if least > 1 else f"up to {asked}"
    who = f"{quoted(request.id)} asks for {asked} from {quoted(request.source)} to {quoted(request.target)}"
    if not given.blocks:
        return f"{who}, and is unserved."
    only = "only " * situation.lost_out
    gets = "is live, and keeps" if given.change == KEPT else "gets"
    return f"{who}. It {gets} {only}{service_in_words(situation.scenario, request, given)}."


def _of_the_served(situation: Situation) -> Explanation:
    sentences, objective = [_headline(situation)], situation.plan.objective
    sentences += [f"The objective {objective} gives every request just its minimum."] * situation.lost_out
    return Explanation(
        id=situation.request.id,
        status=SHORT if situation.lost_out else SERVED,
        reason=None,
        sentences=(*sentences, *Choices(situation).sentences()),
        lightpaths=situation.given.paths,
    )


def _of_a_loss(situation: Situation, effort: Effort) -> Explanation:
    found, sentences, given = _as_it_stands(situation, effort), [_headline(situation)], situation.given
    reason, lightpaths = given.reason or _reason(situation), given.paths
    if found.way:
        sentences.append(
            "There is room for more as the plan stands." if given.blocks else "It fits as the plan stands."
        )
    elif at_a_loss := _at_a_loss(situation, effort):
        sentences.append(at_a_loss)
        reason = given.reason or UNPROFITABLE
    else:
        causes = Causes(situation, Effort.of_steps(_STEPS_FOR_CAUSES))
        sentences += causes.sentences(reason, found.proved)
        lightpaths = causes.nearest_fit() or lightpaths
    # The cheap kinds go first, so that what they leave of the effort goes to the dear ones.
    attempts = dict(_attempts(situation, found, effort, sorted(KINDS, key=lambda kind: KINDS[kind].weight)))
    in_order = [(kind, attempts[kind]) for kind in KINDS if kind in attempts]
    return Explanation(
        id=given.id,
        status=SHORT if situation.occupancy.given[given.id].blocks else UNSERVED,
        reason=reason,
        sentences=tuple(sentences),
        remedies=tuple(attempt.remedy for _, attempt in in_order if attempt.remedy),
        undecided=tuple(kind for kind, attempt in in_order if not any(attempt)),
        lightpaths=lightpaths,
    )


def _of_an_unserved_client(groomed: Groomed, effort: Effort) -> Explanation:
    """It may ride the trunks that there are, or get a new one. Of two ways to give something up, the better is kept."""
    situation, room = groomed.situation, SpareRoom(groomed)
    opening = (_headline(situation), *room.sentences())
    stated = groomed.given[groomed.name].reason
    if remedy := room.as_it_stands():
        reason = stated or NO_SPECTRUM
        return Explanation(
            id=groomed.name, status=UNSERVED, reason=reason, sentences=opening, remedies=(remedy,)
        )
    found = _of_a_loss(situation, effort)
    remedies = {each.kind: each for each in found.remedies}
    if (dropping := room.drop()) and dropping.profit >= remedies.get("drop", dropping).profit:
        remedies["drop"] = dropping
    return replace(
        found,
        reason=stated or found.reason,
        sentences=(
            *opening,
            "The other way is a new trunk from end to end, for it alone.",
            *found.sentences[1:],
        ),
        remedies=tuple(remedies[kind] for kind in KINDS if kind in remedies),
        undecided=tuple(kind for kind in found.undecided if kind not in remedies),
    )


def _as_it_stands(situation: Situation, effort: Effort) -> Found:
    return cheapest(situation.demands(), situation.room, effort.share(0.15))


def _attempts(
    situation: Situation, found: Found, effort: Effort, kinds: Iterable[str]
) -> Iterator[tuple[str, Attempt]]:
    """A request that fits as the plan stands needs no other remedy than to be put there."""
    if found.way and (remedy := as_it_stands(situation, found.way, effort)):
        yield "move", Attempt(remedy)
        return
    left = sum(KINDS[kind].weight for kind in kinds)
    for kind in kinds:
        search, weight = KINDS[kind]
        attempt = search(situation, effort.share(weight / left))
        if attempt.remedy and not found.proved:  # It may fit with no remedy at all.
            attempt = Attempt(replace(attempt.remedy, proved=False))
        yield kind, attempt
        left -= weight


def _at_a_loss(situation: Situation, effort: Effort) -> str:
    """A sentence, if there is room for more but the transceivers would not pay."""
    if not any(mode.cost for mode in situation.scenario.modes):
        return ""
    demands = [replace(each, least_profit=None) for each in situation.demands()]
    way = cheapest(demands, situation.room, effort.share(0.05)).way
    if not (way and way.demand and (loss := situation.given.profit - way.demand.profit(way.sizes)) > 0):
        return ""
    rate = rate_in_words(situation.request, float(way.demand.rate(way.sizes)))
    return f"There is room for {rate}, but the transceivers would cost {amount(float(loss))} more than that earns."


def _reason(situation: Situation) -> str:
    """For a request that is short, or in a table that states no reason."""
    if situation.given.blocks:
        return NO_SPECTRUM
    return build_problem(with_parts(situation.scenario, requests=(situation.request,))).why_unserved(0)
