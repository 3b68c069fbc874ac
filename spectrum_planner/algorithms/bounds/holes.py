"""Tighten a problem to what the holes between reserved channels can take. No plan is lost."""

from dataclasses import replace

from spectrum_planner.algorithms.greedy.first_fit import fewest_blocks
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.problem.option import Option, block_mask
from spectrum_planner.problem.problem import Problem


def within_holes(problem: Problem) -> Problem:
    """Narrow each option to the holes on its route, and reserve the slots that no option can use."""
    if not problem.is_cut_up or problem.free_routing or problem.is_coupled:
        return problem
    empty, usable = Spectrum(problem), [0] * problem.link_count

    def fit(_: int, option: Option) -> Option | None:
        smallest = option.least if problem.contiguous else option.step
        holes = [hole for hole in empty.holes(option._replace(step=1)) if hole[1] >= smallest]
        whole = [(first, size - size % option.step) for first, size in holes]
        most = sum(size for _, size in fewest_blocks(whole, option.most, problem.max_blocks))
        if most < option.least and not option.lit_blocks:
            return None
        mask = block_mask(holes, problem.guard)
        for link in option.links:
            usable[link] |= mask
        return option if option.lit_blocks else option.resized(option.least, most)

    fitted = problem.mapped(fit)
    return replace(fitted, reserved=[((1 << problem.band) - 1) & ~mask for mask in usable])
