"""Retune each lightpath to the earliest band and the lowest slots that have room for it.

Problem: any without live requests, given a valid plan.

Guarantee: every lightpath keeps its route and its width, and gets no more blocks. Free spectrum gathers at the top.

Cost: one pass, with one operation on a row of bits for each link of each lightpath.

Source: the usual way to defragment a band.

Example: a block in the middle of an empty band.

>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> problem = build_problem(Scenario(line=["A", "B"], slots=8, requests=[Request("r", "A", "B", slots=2)]))
>>> lowered(problem, {0: problem.options[0][0].placed(((5, 2),))}, Budget())[0].blocks
((0, 2),)
"""

from spectrum_planner.algorithms.greedy.first_fit import fewest_blocks
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Allocation, Blocks, Option, Placement
from spectrum_planner.problem.problem import Problem


def lowered(problem: Problem, allocation: Allocation, budget: Budget) -> Allocation:
    allocation, spectrum = dict(allocation), Spectrum(problem, allocation)
    for request in sorted(allocation, key=lambda each: height(problem, allocation[each].blocks)):
        if budget.over:
            break
        given = allocation[request]
        option = problem.option(request, given)
        spectrum.flip(option, given)
        allocation[request] = _lowest(problem, spectrum, option, given)
        spectrum.flip(option, allocation[request])
    return allocation


def height(problem: Problem, blocks: Blocks) -> tuple[int, int]:
    """The last band that some blocks use, counted in the order of preference, and then their highest first slot."""
    ranks = (rank for rank, band in enumerate(problem.bands) for first, _ in blocks if band >> first & 1)
    return max(ranks, default=0), blocks[-1][0]


def _lowest(problem: Problem, spectrum: Spectrum, option: Option, given: Placement) -> Placement:
    """The lightpaths of one request share no link, so each can be retuned by itself."""
    holes, choices, allowed = spectrum.holes(option), [given.blocks], 0
    for band in problem.bands or [-1]:
        allowed |= band
        blocks = fewest_blocks(
            [hole for hole in holes if allowed >> hole[0] & 1], given.width, len(given.blocks)
        )
        if sum(slots for _, slots in blocks) == given.width:
            choices.append(blocks)
    best = min(choices, key=lambda blocks: (len(blocks), height(problem, blocks)))
    secondaries = (_lowest(problem, spectrum, *each) for each in zip(option.secondaries, given.secondaries))
    return given._replace(blocks=best, secondaries=tuple(secondaries))
