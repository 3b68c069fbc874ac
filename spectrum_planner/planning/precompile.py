"""Run as a program with the names of some features, to compile the search with them into the cache."""

import sys

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.second_core import CompileJob
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.problem import Problem
from spectrum_planner.scenario.scenario import Scenario


def compile_job_for(problem: Problem) -> CompileJob:
    needs = {"free_routing": problem.free_routing, "live": problem.live, "coupled": problem.is_coupled}
    return CompileJob(("anneal",), __name__, [name for name, needed in needs.items() if needed])


def precompile(features: list[str]) -> None:
    from spectrum_planner.algorithms.search.annealer import Annealer

    problem = build_problem(Scenario(line=["A", "B"], requests=[Request("any", "A", "B", slots=1)]))
    Annealer(problem, None, {}, Budget(), features)


if __name__ == "__main__":
    precompile(sys.argv[1:])
