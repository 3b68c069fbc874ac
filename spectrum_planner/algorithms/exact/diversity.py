"""Diverse groups in the CP-SAT model: of two rivals, at most one takes each hazard."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from spectrum_planner.algorithms.exact.choices import Choice
from spectrum_planner.problem.problem import Problem

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel


def keep_apart(model: "CpModel", problem: Problem, choices: Sequence[Choice]) -> None:
    if problem.hazards is None:
        return
    own = defaultdict(list)
    for choice in choices:
        own[choice.request].append(choice)
    for request, rivals in problem.rivals.items():
        for rival, apart in rivals.items():
            takers = defaultdict(list)
            for choice in (*own[request], *own[rival]) if request < rival else ():
                for hazard in problem.hazards.along(choice.option.end_to_end(), apart):
                    takers[hazard].append(choice.used)
            for uses in takers.values():
                model.add_at_most_one(uses)
