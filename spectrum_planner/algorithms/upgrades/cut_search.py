"""Find cuts across which the required traffic needs more bands than a purchase lights.

A cut puts the sites into groups, once for each band. A lightpath stays in one band. So if its ends are in different
groups in every band, it crosses a link between groups in the band that it takes.

    band C   A B | C D       A→D must cross B–C in the C band, or else A–B or C–D in the L band.
    band L   A | B C | D     B→C is not counted, as it can stay within its group in the L band.

The search only suggests cuts. `bound` works out what each proves.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import call, inner, kernel, short_loops
from spectrum_planner.algorithms.runtime.random_numbers import below, fraction, happens, new_state
from spectrum_planner.algorithms.upgrades.resources import Resources
from spectrum_planner.problem.arrays import offsets
from spectrum_planner.problem.problem import Problem

_MOVES_A_SITE, _TEMPERATURE = 12, 0.15
_FOR_EACH_DARK = 0.02  # Taken off a cut's score, since one with fewer dark links proves more.
_HOPELESS = -0.6


class CutData(NamedTuple):
    """All amounts are in whole bands."""

    traffic: np.ndarray  # [site, site]
    first_arc: np.ndarray  # The links of site s are arcs[first_arc[s]:first_arc[s + 1]].
    arcs: np.ndarray  # [arc]: the other site, and the link.
    free: np.ndarray  # [band, link]: what needs no upgrade.
    bought: np.ndarray  # [band, link]
    random: np.ndarray


class CutSearch:
    def __init__(self, problem: Problem, resources: Resources, budget: Budget) -> None:
        self._resources, self._budget = resources, budget
        self._ends = np.array(problem.finder.graph.network.ends)
        traffic = _required_traffic(problem, self._ends) / resources.band
        arcs = np.array(
            [(*ends[::way], link) for link, ends in enumerate(self._ends.tolist()) for way in (1, -1)]
        )
        arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
        free = self._by_band(resources.capacity * ~resources.is_for_sale / resources.band)
        first_arc = offsets(np.bincount(arcs[:, 0], minlength=len(traffic)))
        self._data = CutData(traffic, first_arc, arcs[:, 1:].copy(), free, free, new_state(budget.seed))

    def suggested(self, lit: np.ndarray, tries: int) -> list[np.ndarray]:
        """The resources of each cut that these fractions of them may fall short of, the most promising first."""
        resources, sites = self._resources, len(self._data.traffic)
        bought = self._by_band((lit + _FOR_EACH_DARK) * resources.is_for_sale * (resources.capacity > 0))
        groups, scores = np.zeros((tries + 1, resources.bands, sites), dtype=np.int64), np.zeros(tries)
        call(find_cuts, (self._data._replace(bought=bought), groups, scores), self._budget)
        found = groups[np.argsort(-scores, kind="stable")[: (scores > _HOPELESS).sum()]]
        return list(
            (found[..., self._ends[:, 0]] != found[..., self._ends[:, 1]]).reshape(len(found), len(lit))
        )

    def _by_band(self, amounts: np.ndarray) -> np.ndarray:
        return amounts.reshape(self._resources.bands, -1)


def _required_traffic(problem: Problem, ends: np.ndarray) -> np.ndarray:
    sites = len(problem.finder.graph.leaving)
    traffic = np.zeros((sites, sites))
    for request in problem.required.intersection(problem.active):
        option = min(problem.options[request], key=lambda each: each.least)
        visits = np.bincount(ends[list(option.end_to_end() or option.route)].ravel())
        if len(own := np.flatnonzero(visits == 1)) == 2 and not option.called_by:
            is_doubled = (
                bool(option.end_to_end() and option.end_to_end(protects=True)) and not option.has_sharing
            )
            traffic[own, own[::-1]] += (option.least + problem.guard) * (1 + is_doubled)
    return traffic


@kernel
@short_loops
def find_cuts(data: CutData, cuts: np.ndarray, scores: np.ndarray) -> None:
    """Fill in a cut for each score. The last of `cuts` is scratch space."""
    for at in range(len(scores)):
        groups, spare = cuts[at], cuts[len(scores)]
        inside, outside = start_cut(data, groups, spare)
        regroup_sites(data, groups, spare, inside, outside, False)
        if score_of(data, groups) > _HOPELESS:
            join_groups(data, groups, spare)
            regroup_sites(data, groups, spare, inside, outside, True)
        scores[at] = score_of(data, groups)


@inner
def start_cut(data: CutData, groups: np.ndarray, spare: np.ndarray) -> tuple[int, int]:
    """Grow a region from one site. In a band that is for sale, a group is then what is bought and joined."""
    bands, sites = groups.shape
    inside, region = below(data.random, sites), spare[0]
    for site in range(sites):
        region[site] = site == inside
    left = below(data.random, sites - 1)
    for _ in range(100 * sites):
        site = below(data.random, sites)
        if left and not region[site] and region[any_neighbour(data, site)]:
            region[site], left = 1, left - 1
    for band in range(bands):
        is_for_sale = happens(data.random, 0.8)
        for link in range(data.free.shape[1]):
            is_for_sale &= data.free[band, link] == 0
        for site in range(sites):
            groups[band, site] = site if is_for_sale else region[site]
        if is_for_sale:
            join_bought(data, groups[band], band, region, happens(data.random, 0.6))
    outside = below(data.random, sites)
    while region[outside]:
        outside = below(data.random, sites)
    return inside, outside


@inner
def join_bought(data: CutData, groups: np.ndarray, band: int, region: np.ndarray, keeps_border: bool) -> None:
    least, has_changed = 0.1 + fraction(data.random) / 2, True
    while has_changed:
        has_changed = False
        for site in range(len(groups)):
            for arc in range(data.first_arc[site], data.first_arc[site + 1]):
                other, link = data.arcs[arc, 0], data.arcs[arc, 1]
                is_joined = data.bought[band, link] > least and not (
                    keeps_border and region[site] != region[other]
                )
                if is_joined and groups[other] < groups[site]:
                    groups[site], has_changed = groups[other], True


@inner
def regroup_sites(
    data: CutData, groups: np.ndarray, spare: np.ndarray, inside: int, outside: int, rounds_up: bool
) -> None:
    """Move single sites to a neighbour's group, or to their own. With `rounds_up`, only moves that lose nothing."""
    (bands, sites), (lacking, bought) = groups.shape, totals(data, groups)
    moves = _MOVES_A_SITE * sites
    for move in range(moves):
        site, kind = below(data.random, sites), below(data.random, 2 * bands + 1)
        neighbour, has_changed = any_neighbour(data, site), False
        for band in range(bands):
            spare[band, 0] = groups[band, neighbour if kind == band or kind == 2 * bands else site]
            if kind == bands + band:
                spare[band, 0] = sites + site
            has_changed |= spare[band, 0] != groups[band, site]
        if site in (inside, outside) or not has_changed:
            continue
        before, after = at_site(data, groups, site, groups[:, site]), at_site(data, groups, site, spare[:, 0])
        more_lacking, more_bought = after[0] - before[0], after[1] - before[1]
        gain, least = (
            more_lacking - more_bought,
            _TEMPERATURE * (1 - move / moves) * np.log(fraction(data.random)),
        )
        if rounds_up:
            gain, least = (
                whole(lacking + more_lacking) - whole(lacking) + more_lacking / 1000 - more_bought,
                0.0,
            )
        if gain >= least - 1e-9:
            lacking, bought = lacking + more_lacking, bought + more_bought
            for band in range(bands):
                groups[band, site] = spare[band, 0]


@inner
def join_groups(data: CutData, groups: np.ndarray, spare: np.ndarray) -> None:
    """Join neighbouring groups wherever that raises the score."""
    (bands, sites), best = groups.shape, score_of(data, groups)
    for band in range(bands):
        first = below(data.random, sites)
        for turn in range(sites):
            site = (first + turn) % sites
            for arc in range(data.first_arc[site], data.first_arc[site + 1]):
                own, other = groups[band, site], groups[band, data.arcs[arc, 0]]
                if own != other and data.free[band, data.arcs[arc, 1]] == 0:
                    best = join_if_better(data, groups, spare, band, own, other, best)


@inner
def join_if_better(
    data: CutData, groups: np.ndarray, spare: np.ndarray, band: int, own: int, other: int, best: float
) -> float:
    for site in range(groups.shape[1]):
        spare[0, site] = groups[band, site]
        if groups[band, site] == other:
            groups[band, site] = own
    score = score_of(data, groups)
    for site in range(groups.shape[1] * (score <= best)):
        groups[band, site] = spare[0, site]
    return max(score, best)


@inner
def score_of(data: CutData, groups: np.ndarray) -> float:
    """How many more bands the cut needs than are bought."""
    lacking, bought = totals(data, groups)
    return whole(lacking) - bought if lacking > 1e-7 else -np.inf


@inner
def totals(data: CutData, groups: np.ndarray) -> tuple[float, float]:
    """What the traffic across the cut lacks if nothing is bought, and what is bought across it."""
    lacking, bought = 0.0, 0.0
    for site in range(groups.shape[1]):
        own = at_site(data, groups, site, groups[:, site])
        lacking, bought = lacking + own[0] / 2, bought + own[1] / 2
    return lacking, bought


@inner
def at_site(data: CutData, groups: np.ndarray, site: int, own: np.ndarray) -> tuple[float, float]:
    """The same for the traffic and the links of one site, if these are its `own` groups."""
    lacking, bought = 0.0, 0.0
    for other in range(groups.shape[1]):
        is_parted = True
        for band in range(len(own)):
            is_parted &= own[band] != groups[band, other]
        lacking += data.traffic[site, other] * is_parted
    for arc in range(data.first_arc[site], data.first_arc[site + 1]):
        for band in range(len(own)):
            if own[band] != groups[band, data.arcs[arc, 0]]:
                lacking -= data.free[band, data.arcs[arc, 1]]
                bought += data.bought[band, data.arcs[arc, 1]]
    return lacking, bought


@inner
def any_neighbour(data: CutData, site: int) -> int:
    links = data.first_arc[site + 1] - data.first_arc[site]
    return data.arcs[data.first_arc[site] + below(data.random, links), 0] if links else site


@inner
def whole(bands: float) -> float:
    return np.ceil(bands - 1e-7)
