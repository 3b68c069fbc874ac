"""Diverse groups in the CP-SAT model: of two rivals, at most one takes each hazard."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from spectrum_planner.algorithms.exact.choices import Choice
from spectrum_planner.problem.problem import Problem

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel


def keep_disjoint(model: "CpModel", problem: Problem, choices: Sequence[Choice]) -> None:
    own = defaultdict(list)
    for choice in choices:
        own[choice.request].append(choice)
    for request, disjoint_from in problem.disjoint_from.items():
        for peer, disjointness in disjoint_from.items():
            takers = defaultdict(list)
            for choice in (*own[request], *own[peer]) if request < peer else ():
                for risk in problem.finder.shared_risks.along(choice.option.end_to_end(), disjointness):
                    takers[risk].append(choice.used)
            for uses in takers.values():
                model.add_at_most_one(uses)
