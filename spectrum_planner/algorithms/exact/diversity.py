"""Diverse groups in the CP-SAT model: of two members, at most one takes each shared risk."""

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
        for other, disjointness in disjoint_from.items():
            if other <= request:
                continue
            users = defaultdict(list)
            for choice in (*own[request], *own[other]):
                for risk in problem.finder.shared_risks.along(choice.option.end_to_end(), disjointness):
                    users[risk].append(choice.used)
            for uses in users.values():
                model.add_at_most_one(uses)
