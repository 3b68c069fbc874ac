"""Restore every failure of a mixed mesh, and hold each answer to the oracle.

For a long run: python -m tests.support.restoration FIRST_SEED END_SEED
"""

import random
import sys
import warnings
from collections import Counter
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import combinations, product
from unittest.mock import patch

from spectrum_planner import RequiredNotServed, Reserved, Scenario, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.restoration import size
from spectrum_planner.planning.options import checked_options
from spectrum_planner.scenario.scenario import with_parts
from spectrum_planner.study.restoration import every_failure
from tests.support import brute_force, oracle
from tests.support.mixed import Mixed, mixed
from tests.support.scenarios import ask
from tests.support.together import SIZES


def in_this_process(work, jobs, *_):
    yield from ((name, work(job)) for name, job in jobs.items())


def restored(scenario, plan=None, runner=in_this_process):
    plan = plan or solve(scenario, algorithm="first-fit")
    with patch.object(every_failure, "run_all", runner):
        return every_failure.restore(Findings(scenario, plan), checked_options(plan.mode))


class Exact:
    """Every way to restore each request that one failure takes down, as the docs describe it."""

    def __init__(self, findings, failure, carries_most):
        self._scenario, self._carries_most = findings.scenario, carries_most
        self._max_blocks = 1 if findings.plan.mode == "contiguous" else None
        self._failed = {
            link.id
            for link in self._scenario.links
            if failure.name
            in {"link": [link.id], "site": [link.source, link.target], "risk": link.risks or ()}[failure.kind]
        }
        self._before = {given.id: given for _, given in findings.pairs}
        self._up = [pair for pair in findings.pairs if pair[1].blocks and pair[0].id not in failure.lost]
        self._lost = [
            replace(request, route=None, links=None, via=None, protection="none", required=False)
            for request, _ in findings.pairs
            if request.id in failure.lost
        ]

    def most(self, only=None, beside=(), cleared=()):
        """The best for all, or for `only` one `beside` some restored ones, if some links were `cleared`."""
        scenario = self._scenario
        held = [
            (scenario.links[link].id, hold.first_slot, hold.slots)
            for hold in scenario.holds
            for link in hold.links
            if not (hold.row.movable and hold.row.link in self._failed)
        ] + [
            (link, block.first_slot, block.slots)
            for given in (*(given for _, given in self._up), *beside)
            for place in given.places
            for link, block in product(place.links, place.blocks)
        ]
        rows = [
            Reserved(link=link, first_slot=first, slots=slots)
            for link, first, slots in held
            if link not in cleared
        ]
        requests = [each for each in self._lost if only in (None, each.id)]
        with patch.object(
            oracle, "ways_of", lambda _, request, blocks: self._ways(request, blocks, bool(only))
        ):
            model = oracle.Oracle(with_parts(scenario, requests=requests, reserved=rows), self._max_blocks)
        return model.most(model.income) / oracle.scaled(1)

    def _ways(self, request, max_blocks, by_size):
        scenario, before = with_parts(self._scenario, reserved=(), holds=()), self._before[request.id]
        for route in filter(
            lambda route: self._allows(request, route), brute_force.routes(scenario, request)
        ):
            for cut in oracle.cuts_of(scenario, request, route):
                choices = [oracle.sizes_of(scenario, piece, links, max_blocks) for piece, links in cut]
                for sizes in product(*choices):
                    if all(self._has_transceivers(piece, *its) for (piece, _), its in zip(cut, sizes)):
                        carried = min(size(before), *(self._carried(*each) for each in sizes))
                        rate = 1 if self._carries_most or by_size else max(0, before.profit) / size(before)
                        channels = [
                            oracle.Channel(links, own[its])
                            for (_, links), own, its in zip(cut, choices, sizes)
                        ]
                        yield oracle.Way(route, rate * carried, 0, channels)

    def _allows(self, request, route):
        return self._failed.isdisjoint(route) and not any(
            oracle.shared_risks(self._scenario, request, route, other)
            & oracle.shared_risks(self._scenario, other, given.links, request)
            for other, given in self._up
            if {*(other.diverse or ())} & {*(request.diverse or ())}
        )

    def _has_transceivers(self, piece, mode, slots):
        paths = [
            each
            for each in self._before[piece.id].paths
            if each.transceiver_mode == mode and each.slots >= slots
        ]
        return piece.source in (each.route[0] for each in paths) and piece.target in (
            each.route[-1] for each in paths
        )

    def _carried(self, mode, slots):
        return next(
            (slots // each.slots * each.gbps for each in self._scenario.modes if each.name == mode), slots
        )


def regenerated(seed):
    """A mesh whose requests mostly need regenerators, as few mixed ones do."""
    rng, sites = random.Random(seed), "ABCDE"
    pairs = [*zip(sites, "BCDEA"), *rng.choices(list(combinations(sites, 2)), k=4)]
    sizes = {"min_gbps": 100, "max_gbps": 200}
    scenario = Scenario(
        slots=rng.choice((4, 6)),
        links=[ask(*pair, km=rng.choice((200, 300))) for pair in pairs],
        sites=[{"name": name, "regenerate": rng.random() < 0.7} for name in sites],
        modes=[
            {"name": "near", "gbps": 200, "slots": 1, "reach_km": 250, "cost": 3},
            {"name": "far", "gbps": 100, "slots": 1, "reach_km": rng.choice((300, 400, 500)), "cost": 2},
        ],
        requests=[
            ask(
                *rng.sample(sites, 2),
                **sizes,
                profit=rng.choice((0.3, 1)),
                protection=rng.choice((None, None, "1+1")),
            )
            for _ in range(5)
        ],
    )
    return Mixed(scenario, None, {"algorithm": "first-fit"})


def faults(seed, tally=None):
    """`tally` counts what was met, and what is merely short of the best."""
    tally = Counter() if tally is None else tally
    scenario, start, options = mixed(seed) if seed % 3 else regenerated(seed)
    limits = SIZES["as if large" if seed % 2 else "as it is"]
    with warnings.catch_warnings(action="ignore"), suppress(RequiredNotServed), ExitStack() as stack:
        plan = solve(scenario, start=start, **options)
        for name, value in limits.items():
            stack.enter_context(patch(f"spectrum_planner.{name}", value))
        found, findings = restored(scenario, plan), Findings(scenario, plan)
        for failure, restoration, _ in found.felt:
            if failure.ending < len(failure.lost):
                exact = Exact(findings, failure, found.carries_most)
                yield from (f"{failure[:2]}: {each}" for each in _faults_of(restoration, found, exact, tally))


def _faults_of(restoration, found, exact, tally):
    best, reached = exact.most(), sum(map(found.measure, restoration.restored))
    bound = restoration.carried_bound if found.carries_most else restoration.bound
    tally.update(
        failures=1, restoring=reached > 0, short=reached < best - 0.01, unproved=not restoration.is_optimal
    )
    tally["regenerated"] += any(each.lightpaths for each in restoration.restored)
    if reached > best + 0.01 or restoration.profit > restoration.bound:
        yield f"it restores {reached}, but only {best} can be"
    if not found.on_candidates and (
        bound < best - 0.01 or (restoration.is_optimal and reached < best - 0.01)
    ):
        yield f"it restores {reached} with a bound of {bound}, but {best} can be"
    for before, after, links in (fate for fate in restoration.fates if fate.blocked_by):
        others, tally["blocked"] = (
            [each for each in restoration.restored if each is not after],
            tally["blocked"] + 1,
        )
        if exact.most(before.id, others, links) <= size(after):
            yield f"room on {links} would not help {before.id}"


if __name__ == "__main__":
    met = Counter()
    for number in range(*map(int, sys.argv[1:])):
        for fault in faults(number, met):
            print(f"seed {number}, {fault}")
    print(dict(met))
