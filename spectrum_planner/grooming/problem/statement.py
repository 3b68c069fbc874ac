"""The loading problems of one scenario: that of the search, and those of the bound."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, reduce
from operator import or_

from spectrum_planner.algorithms.loading.problem import Clients, Fibre, Loading, VirtualLink
from spectrum_planner.grooming.problem.candidates import Candidates
from spectrum_planner.grooming.problem.fibres import fibres_of
from spectrum_planner.grooming.problem.kinds import Kinds
from spectrum_planner.grooming.problem.situation import Situation
from spectrum_planner.grooming.problem.virtual_links import VirtualLinks
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.problem.build.masks import held_masks
from spectrum_planner.routing.graph import dijkstra
from spectrum_planner.scenario.scenario import Scenario

_MOST_SITES = 1_000  # For a table of their distances.


class Statement:
    def __init__(self, situation: Situation) -> None:
        self.situation, self.kinds = situation, Kinds(situation)
        self.maker = VirtualLinks(situation, self.kinds)
        self.candidates = Candidates(self.maker, self.kinds)

    @cached_property
    def income_weight(self) -> float:
        """Where the most is to be carried, a factor by which one more unit outweighs what it could cost."""
        scenario = self.situation.scenario
        if not self.situation.carries_most:
            return 1
        largest = max((mode.gbps for mode in scenario.modes), default=0)
        trunk = 4 * max((mode.cost for mode in scenario.modes), default=0) + scenario.switch_cost * largest
        dearest = 10 * trunk + sum(each.cost for each in scenario.upgrades)
        unit = min(self.kinds.unit, Fraction(1)) if self.situation.ungroomed else self.kinds.unit
        return 10 ** max(0, math.ceil(math.log10(max(1, dearest / unit))))

    def for_search(self, links: Sequence[VirtualLink], fibres: Sequence[Fibre] = ()) -> Loading:
        return replace(
            self.for_bound(links),
            clients=self._searched,
            fibres=fibres,
            least_sums=self.kinds.least_sums,
            distances=self._distances,
        )

    def for_bound(self, links: Sequence[VirtualLink]) -> Loading:
        change_cost = float(self.change_cost)
        return Loading(self.maker.switches, self.kinds.for_bound, [*self.maker.live, *links], change_cost)

    @property
    def change_cost(self) -> Fraction:
        return as_fraction(self.situation.scenario.switch_cost) * self.kinds.unit

    def fibres(self, spectrum: Scenario) -> list[Fibre]:
        return fibres_of(spectrum, {self.maker.carrier(mode, 1).slots for mode in self.maker.modes})

    def links_within(self, spectrum: Scenario) -> list[VirtualLink]:
        """The candidates, each with just the modes for which this spectrum has room along its routes."""
        held, open_slots, links = held_masks(spectrum), self.maker.context.modes.open_slots, []
        for link in self.candidates.links:
            taken = [reduce(or_, (held[fibre] for fibre in route)) for route in link.routes]
            carriers = tuple(
                each
                for each in link.carriers
                if all(
                    "1" * spectrum.modes[each.mode].slots in f"{open_slots[each.mode] & ~mask:b}"
                    for mask in taken
                )
            )
            links += [link._replace(carriers=carriers)] * bool(carriers)
        return links

    @cached_property
    def _distances(self) -> list[list[float]]:
        """Whatever the direction of the links."""
        network, lengths = self.situation.scenario.network, self.maker.context.finder.graph.lengths
        sites = range(len(network.sites) if len(network.sites) <= _MOST_SITES else 0)
        return [
            dijkstra(network.neighbours, lengths, site).costs for site in sites if any(self.maker.switches)
        ]

    @cached_property
    def _searched(self) -> list[Clients]:
        kinds = self.kinds.for_search(self.candidates.via_routes)
        return [kind._replace(income=kind.income * self.income_weight) for kind in kinds]
