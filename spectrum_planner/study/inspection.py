"""What a scenario cannot serve, how loaded its links are, and which guarantees apply."""

from collections import Counter

from spectrum_planner.findings.service import counting_no_costs
from spectrum_planner.model.documents import Document
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.build.obstacles import Obstacles
from spectrum_planner.problem.line import classes
from spectrum_planner.problem.line.classes import Violation, violation
from spectrum_planner.problem.problem import Problem
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.study.bottlenecks import bottlenecks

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
    problem = build_problem(scenario)

    def witness(broken: Violation | None) -> Document | None:
        names = [scenario.requests[each].id for each in broken.requests[:_MOST_WITNESSES]] if broken else []
        return broken and {"why": broken.why, "requests": names, "count": len(broken.requests)}

    improper = violation(problem, (classes.fixed_line, classes.proper))
    uneven = violation(problem, (classes.equal_profits, classes.equal_widths))
    outside = {name: witness(violation(problem, tests)) for name, tests in classes.CLASSES.items()}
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
        "unservable": _unservable(scenario, problem),
        "loads": _loads(scenario, problem),
        "bottlenecks": [each._asdict() for each in bottlenecks(scenario, problem)],
        "warnings": list(scenario.warnings),
    }


def _unservable(scenario: Scenario, problem: Problem) -> list[Document]:
    obstacles, found = Obstacles(scenario), []
    for number, request in enumerate(scenario.requests):
        if not problem.options[number]:
            reason = problem.why_unserved(number)
            why = obstacles.against(request, reason)
            found.append({"id": request.id, "reason": reason} | ({"why": why} if why else {}))
    return found


def _loads(scenario: Scenario, problem: Problem) -> list[Document]:
    """The slots that each link has, and those that are asked and required of it.

    Each request counts on its shortest usable route, in its most efficient mode, with its guard. Shared
    protection does not count, as it may need no slots of its own.
    """
    asked: Counter[int] = Counter()
    required: Counter[int] = Counter()
    for request in problem.active:
        option = problem.options[request][0]
        dedicated = (each for each in (option, *option.sized_secondaries()) if not each.called_by)
        for lightpath, link in [(each, at) for each in dedicated for at in each.links]:
            asked[link] += lightpath.most + problem.guard
            required[link] += (lightpath.least + problem.guard) * (request in problem.required)
    return [
        {
            "link": scenario.links[number].id,
            "available": max(0, problem.free_slots[link] - problem.guard),
            "asked": max(0, asked[link] - problem.guard),
            "required": max(0, required[link] - problem.guard),
        }
        for link, number in sorted(enumerate(problem.link_numbers), key=lambda pair: pair[1])
    ]
