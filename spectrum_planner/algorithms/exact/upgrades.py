"""Upgrades in the CP-SAT model: a band of a link is held, as if by a lightpath, until all that it needs is bought."""

from collections import defaultdict
from typing import TYPE_CHECKING

from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import band_slots

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar


class Purchasing:
    """`dark` has, for each link, the slots of each band that is for sale, and whether it stays dark."""

    def __init__(self, model: "CpModel", problem: Problem) -> None:
        self.bought = [model.new_bool_var("") for _ in problem.upgrades]
        self.dark: dict[int, list[tuple[int, IntVar]]] = defaultdict(list)
        needs = defaultdict(list)
        for offer, bought in zip(problem.upgrades, self.bought):
            for link_band in offer.lights:
                needs[link_band].append(bought)
        for (link, band), needed in needs.items():
            is_dark = model.new_bool_var("")
            model.add_bool_and(needed).only_enforce_if(~is_dark)
            self.dark[link].append((band_slots(problem)[band], is_dark))
