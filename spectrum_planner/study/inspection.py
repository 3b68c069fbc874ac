"""What a scenario cannot serve, how loaded its links are, and which guarantees apply."""

from collections import defaultdict
from dataclasses import replace

from spectrum_planner.findings.service import counting_no_costs
from spectrum_planner.findings.trunks import on_one_carrier
from spectrum_planner.model.documents import Document
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.obstacles import Obstacles
from spectrum_planner.problem.line import classes
from spectrum_planner.problem.line.classes import Violation, violation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import with_purchase
from spectrum_planner.scenario.carriers import is_groomed
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.study.bottlenecks import bottlenecks
from spectrum_planner.study.client_loads import ClientLoads, whole_slots

_GUARANTEES = {
    "paging-fba": "the best non-contiguous plan",
    "flow-fba": "the best non-contiguous plan",
    "proper-fsap": "a contiguous plan with at least 1 / (1.25 + ε) of the optimum",
    "uniform-ptas": "a contiguous plan with at least 1 − ε of the optimum",
    "max-small": "a contiguous plan with at least 1 − 1 / 2k of the optimum, k = ⌈slots / max_slots⌉",
}
_MOST_WITNESSES = 20


def inspect(scenario: Scenario) -> Document:
    """Describe a scenario without solving it. The result is what `inspect --json` prints."""
    scenario = counting_no_costs(scenario)
    problem = build_problem(_with_a_trunk_each(scenario) if is_groomed(scenario) else scenario)
    clients = ClientLoads(BuildContext(scenario))
    groomed = [at for at, request in enumerate(scenario.requests) if scenario.is_client(request)]
    unsuited = Violation("groomed requests", groomed) if groomed else None
    unsuited = Violation("upgrades") if scenario.upgrades else unsuited

    def witness(broken: Violation | None) -> Document | None:
        names = [scenario.requests[each].id for each in broken.requests[:_MOST_WITNESSES]] if broken else []
        return broken and {"why": broken.why, "requests": names, "count": len(broken.requests)}

    improper = violation(problem, (classes.fixed_line, classes.proper))
    uneven = violation(problem, (classes.equal_profits, classes.equal_widths))
    outside = {
        name: witness(unsuited or violation(problem, tests)) for name, tests in classes.CLASSES.items()
    }
    return {
        "scenario": scenario.name,
        "topology": scenario.network.shape,
        "sites": len(scenario.sites),
        "links": len(scenario.links),
        "requests": len(scenario.requests),
        "slots": scenario.slots,
        "proper": improper is None,
        "proper_witness": witness(improper),
        "uniform": uneven is None,
        "uniform_witness": witness(uneven),
        "guarantees": [
            {"algorithm": name, "guarantee": _GUARANTEES[name], "applies": not why, "witness": why}
            for name, why in outside.items()
        ],
        "unservable": _unservable(scenario, problem, clients),
        "loads": [_shown(scenario, each) for each in _loads(scenario, problem, clients)],
        "bottlenecks": [_shown(scenario, each._asdict()) for each in bottlenecks(scenario, problem)],
        "warnings": list(scenario.warnings),
    }


def _shown(scenario: Scenario, load: Document) -> Document:
    return {key: value for key, value in load.items() if key != "dark" or scenario.upgrades}


def _with_a_trunk_each(scenario: Scenario) -> Scenario:
    """Without costs, since a client that shares a trunk need not pay for all of it."""
    requests = (
        on_one_carrier(scenario, each) if scenario.is_client(each) else each for each in scenario.requests
    )
    return with_parts(
        scenario, requests=tuple(requests), modes=tuple(replace(each, cost=0) for each in scenario.modes)
    )


def _unservable(scenario: Scenario, problem: Problem, clients: ClientLoads) -> list[Document]:
    obstacles, found = Obstacles(scenario), []
    for number, request in enumerate(scenario.requests):
        if not problem.options[number]:
            reason = problem.why_unserved(number)
            if (is_client := scenario.is_client(request)) and clients.may_ride_other_trunks(request, reason):
                continue
            why = obstacles.against(on_one_carrier(scenario, request) if is_client else request, reason)
            found.append({"id": request.id, "reason": reason} | ({"why": why} if why else {}))
    return found


def _loads(scenario: Scenario, problem: Problem, clients: ClientLoads) -> list[Document]:
    """The slots that each link has, lit and dark, and those that are asked and required of it.

    Each request counts on its shortest usable route, in its most efficient mode, with its guard. Shared
    protection does not count, as it may need no slots of its own. A client counts with its share of a full trunk.
    """
    asked, required = defaultdict[int, float](int), defaultdict[int, float](int)
    for request in problem.active:
        option, row = problem.options[request][0], scenario.requests[request]
        share = clients.fewest_slots(row) if scenario.is_client(row) else None
        dedicated = (each for each in (option, *option.sized_secondaries()) if not each.called_by)
        for lightpath, link in [(each, at) for each in dedicated for at in each.links]:
            asked[link] += share or lightpath.most + problem.guard
            required[link] += (share or lightpath.least + problem.guard) * (request in problem.required)
    lit, upgraded = (
        [max(0, slots - problem.guard) for slots in each.free_slots]
        for each in (with_purchase(problem, ()), problem)
    )
    return [
        {
            "link": scenario.links[number].id,
            "available": lit[link],
            "asked": max(0, whole_slots(asked[link]) - problem.guard),
            "required": max(0, whole_slots(required[link]) - problem.guard),
            "dark": upgraded[link] - lit[link],
        }
        for link, number in sorted(enumerate(problem.link_numbers), key=lambda pair: pair[1])
    ]
