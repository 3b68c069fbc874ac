"""Match an older release's plan to a scenario whose ids that release did not read.

It passed over headings such as "Circuit ID" and "Span". So it numbered the requests, and named links by their ends.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from spectrum_planner.model.places import LitPath, Move, Place
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.scenario.checks.links import new_link_id
from spectrum_planner.scenario.scenario import Scenario

_OnLinks = TypeVar("_OnLinks", Assignment, LitPath, Place)


def with_stated_ids(plan: Plan, scenario: Scenario) -> Plan:
    """The plan with the scenario's own ids in place of the default ones. It is unchanged unless all of them fit."""
    requests, links = _request_ids(plan, scenario), _link_ids(plan, scenario)
    if not requests and not links:
        return plan

    def relinked(part: _OnLinks) -> _OnLinks:
        return replace(part, links=tuple(links.get(name, name) for name in part.links))

    def assignment(given: Assignment) -> Assignment:
        paths = tuple(map(relinked, given.lightpaths))
        return replace(relinked(given), id=requests.get(given.id, given.id), lightpaths=paths)

    def move(step: Move) -> Move:
        return replace(
            step, id=requests.get(step.id, step.id), old=relinked(step.old), new=relinked(step.new)
        )

    return replace(
        plan,
        assignments=tuple(map(assignment, plan.assignments)),
        moves=tuple(map(move, plan.moves)),
        earlier_moves=tuple(map(move, plan.earlier_moves)),
    )


def _request_ids(plan: Plan, scenario: Scenario) -> Mapping[str, str]:
    """The id of the row at each number, if every served request has the ends of its row."""
    if not {request.id for request in scenario.requests}.isdisjoint(given.id for given in plan.assignments):
        return {}
    # Of a row whose quantity was passed over too, the plan has the first copy.
    rows = (request for request in scenario.requests if not re.search(r"#(?!1$)\d+$", request.id))
    numbered = {str(position): row for position, row in enumerate(rows, start=1)}
    for given in plan.assignments:
        row = numbered.get(given.id)
        if row is None or (given.route and (given.route[0], given.route[-1]) != (row.source, row.target)):
            return {}
    return {number: row.id for number, row in numbered.items()}


def _link_ids(plan: Plan, scenario: Scenario) -> Mapping[str, str]:
    taken: set[str] = set()
    stated = {new_link_id(link.source, link.target, taken): link.id for link in scenario.links}
    used = {name for given in plan.assignments for place in given.places for name in place.links}
    return stated if used <= stated.keys() and used.isdisjoint(stated.values()) else {}
