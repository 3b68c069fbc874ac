"""Small scenarios with protection, diversity and regenerators."""

import random
import warnings
from dataclasses import replace

from tests.support.scenarios import with_rules

PRICED = [
    {"name": "far", "gbps": 100, "slots": 2, "reach_km": 450, "cost": 3},
    {"name": "near", "gbps": 200, "slots": 1, "reach_km": 250, "cost": 5},
]


def with_protection(seed, count=4, slots=4, sites=5, required=0.0, regenerate=True):
    rng, plain = random.Random(seed), with_rules(seed, count, slots, sites, required)
    fibres = [replace(link, risks=rng.choice((None, None, None, "duct", "bridge"))) for link in plain.links]
    requests = []
    for request in plain.requests:
        if regenerate and rng.random() < 0.5:
            size = {"min_gbps": rng.choice((0, 100, 200)), "max_gbps": rng.choice((200, 250))}
            request = replace(
                request, min_slots=None, max_slots=None, step=1, **size, profit=rng.choice((0.1, 0.2, 0.5))
            )
        requests.append(
            replace(
                request,
                protection=rng.choice(("none", "none", "1+1", "1+1", "optical")),
                disjoint=rng.choice(("link", "link", "node")),
                diverse=f"g{rng.randrange(1 + count // 4)}" if rng.random() < 0.35 else None,
            )
        )
    places = [replace(site, regenerate=regenerate and rng.random() < 0.5) for site in plain.sites]
    modes = [mode | {"cost": mode["cost"] * (seed % 3 > 0)} for mode in PRICED]
    with warnings.catch_warnings(action="ignore"):
        return plain.replace(links=fibres, sites=places, requests=requests, modes=modes)
