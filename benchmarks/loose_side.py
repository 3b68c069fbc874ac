"""Is a gap the plan's or the bound's? Small scenarios of each kind, which CP-SAT solves exactly, show that."""

from argparse import Namespace
from collections.abc import Callable
from statistics import mean

import networkx as nx

from benchmarks.common import header, row
from benchmarks.generate import UNSEEN_SEED, geographic_graph, mesh, ragged, unpinned, with_protection
from spectrum_planner import Scenario, solve
from spectrum_planner.model.plan import achieved

Kind = tuple[Callable[[int], Scenario], dict]
_KINDS: dict[str, Kind] = {
    "Mesh": (lambda seed: mesh(seed, 7, 20).replace(slots=30), {}),
    "A third protected": (lambda seed: with_protection(mesh(seed, 7, 16), 3).replace(slots=30), {}),
    "Lit mesh": (lambda seed: unpinned(ragged(seed, geographic_graph(seed, 7, 3), 28, 16, 48)), {}),
    "Live line, 3 moves": (lambda seed: ragged(seed, nx.path_graph(7), 16, 10, 48), {"max_moves": 3}),
    "All protected, least spectrum": (
        lambda seed: with_protection(mesh(seed, 6, 10, 3), 1),
        {"objective": "spectrum"},
    ),
}


def run(arguments: Namespace) -> None:
    header("Kind", "Solved exactly", "The search's plan is off by", "Its bound is off by")
    for name, (make, options) in _KINDS.items():
        errors = []
        for seed in range(UNSEEN_SEED, UNSEEN_SEED + arguments.seeds):
            exact = solve(make(seed), algorithm="exact", time_limit=arguments.time_limit or 10, **options)
            if exact.optimal:
                (_, best, _), (_, *ours) = (
                    achieved(exact),
                    achieved(solve(make(seed), algorithm="search", **options)),
                )
                errors.append([abs(each / best - 1) for each in ours])
        means = [f"{mean(each):.1%}" for each in zip(*errors)] or ["unknown"] * 2
        row(name, f"{len(errors)} of {arguments.seeds}", *means)
