"""Tiny random meshes that mix grooming with every other feature."""

import random
import warnings
from dataclasses import replace
from itertools import combinations

from spectrum_planner import InputError, Scenario, solve
from tests.support.mixed import Mixed
from tests.support.scenarios import ask

_CHANCES = {
    "live": 0.35, "rules": 0.4, "protection": 0.35, "diverse": 0.25, "regenerators": 0.25, "ungroomed": 0.35,
    "bands": 0.25, "upgrades": 0.7, "signal": 0.15, "guard": 0.15, "one-way": 0.2, "required": 0.3, "profit": 0.75,
    "crowded": 0.45, "cost": 0.92,
}  # fmt: skip
_MODES = [
    ("far", 100, 2, 700, 14),
    ("near", 200, 1, 250, 19),
    ("wide", 250, 3, 400, 16),
    ("thin", 60, 1, 500, 15),
]


def groomed_mesh(seed):
    rng = random.Random(seed)
    with warnings.catch_warnings(action="ignore"):
        while True:
            try:
                return _Draw(rng).case()
            except InputError:
                continue  # Such as a pinned route against a one-way link.


class _Draw:
    def __init__(self, rng):
        self._rng, self._sites = rng, list("ABCD"[: rng.choice((3, 4, 4))])
        self._features = {name for name, chance in _CHANCES.items() if rng.random() < chance}
        self._slots = rng.randint(2, 4) if self._has("crowded") else 8
        self._links = self._drawn_links()

    def case(self):
        rng = self._rng
        options = {"seed": rng.randrange(100), "objective": rng.choice(("profit", "cost"))}
        options["algorithm"] = rng.choices(("auto", "first-fit"), (12, 1))[0]
        requests = [self._request(f"c{at}", {"gbps": self._rate()}) for at in range(rng.randint(2, 5))]
        for at in range(rng.randint(1, 2) * self._has("ungroomed")):
            size = rng.choice(({"slots": 1}, {"slots": 2}, {"gbps": 100}, {"gbps": 200}))
            requests.append(self._request(f"u{at}", size | {"groom": False}))
        scenario = Scenario(
            links=self._links,
            sites=[
                {"name": name, "switch": rng.random() < 0.5, "regenerate": self._has("regenerators", 0.5)}
                for name in self._sites
            ],
            requests=requests,
            modes=[self._mode(*each) for each in rng.sample(_MODES, 2)],
            reserved=[{"link": rng.choice(self._links)["id"], "first_slot": 1, "slots": 1}]
            * self._has("crowded", 0.3),
            groom=True,
            switch_cost=rng.choice((0, 0.01, 0.05)),
            guard_slots=int(self._has("guard")),
            max_detour=self._some("rules", 0.3, 1.5, 3),
            **self._band(),
        )
        return self._live(scenario, options) if self._has("live") else Mixed(scenario, None, options)

    def _has(self, feature, chance=1.0):
        return feature in self._features and self._rng.random() < chance

    def _some(self, feature, chance, *values):
        return self._rng.choice(values) if self._has(feature, chance) else None

    def _rate(self):
        return self._rng.choice((10, 25, 40, 40, 60, 100))

    def _drawn_links(self):
        rng, sites = self._rng, self._sites
        pairs = list(zip(sites, [*sites[1:], sites[0]]))
        pairs = (
            pairs[:-1]
            if rng.random() < 0.15
            else pairs + rng.sample(list(combinations(sites, 2)), rng.randint(0, 1))
        )
        return [
            ask(
                *pair,
                id=f"L{at}",
                km=rng.choice((50, 100, 200, 300)),
                ms=self._some("rules", 0.2, 0.1, 2),
                one_way=self._has("one-way", rng.choice((0.3, 1))),
                risks=self._some("protection", 0.15, "duct"),
                gsnr_db=self._some("signal", 1, 18, 21, 24),
            )
            for at, pair in enumerate(pairs)
        ]

    def _band(self):
        if not self._has("bands"):
            return {"slots": self._slots}
        offers = [
            {"links": [each["id"]], "band": "L", "cost": self._rng.choice((1, 4, 20))} for each in self._links
        ]
        edges = [191.3 + 0.0125 * min(3, self._slots) * at for at in range(3)]
        bands = [
            {"name": name, "low_thz": edges[at], "high_thz": edges[at + 1]}
            for name, at in (("C", 1), ("L", 0))
        ]
        return {"bands": bands, "upgrades": offers * self._has("upgrades")}

    def _mode(self, name, gbps, slots, reach_km, min_gsnr_db):
        signal, cost = self._some("signal", 1, min_gsnr_db), self._some("cost", 0.95, 1, 3, 8) or 0
        sizes = {"gbps": gbps, "slots": slots, "reach_km": reach_km, "min_gsnr_db": signal}
        return {"name": name, **sizes, "cost": cost, "bands": self._some("bands", 0.15, "C", "L")}

    def _request(self, name, size):
        rng, ends = self._rng, self._rng.sample(self._sites, 2)
        elsewhere = [
            *(each for each in self._sites if each not in ends),
            *(each["id"] for each in self._links),
        ]
        avoid, *via = rng.sample(elsewhere, rng.choice((2, 2, 3)))
        rules = {"max_km": 400, "max_hops": 2, "max_ms": 2, "avoid": [avoid], "via": via}
        rules |= {"modes": [rng.choice(_MODES)[0]]} if "gbps" in size else {}
        rules = {rule: value for rule, value in rules.items() if self._has("rules", 0.13)}
        if self._has("rules", 0.15):
            route = self._sites[: rng.randint(2, 3)]
            ends, rules = (
                (route[0], route[-1]),
                rng.choice(({"route": route}, {"links": ["L0", "L1"][: len(route) - 1]})),
            )
        profit = rng.choice((0, 0.1, 0.25, 1)) * (1 if "gbps" in size else 20)
        return ask(
            *ends,
            id=name,
            **size,
            **rules,
            **({"profit": profit} if self._has("profit") else {}),
            required=self._has("required", 0.3),
            locked=self._has("live", 0.1),
            protection=self._some("protection", 0.45, "1+1", "1+1", "shared", "optical"),
            disjoint=rng.choice(("link", "link", "node")),
            diverse=self._some("diverse", 0.45, "g", "g", "h"),
        )

    def _live(self, scenario, options):
        """Plan some of the requests first. One may have left since, or had another rate, or no grooming."""
        rng = self._rng
        earlier = [replace(each, required=False) for each in rng.sample(scenario.requests, rng.randint(1, 2))]
        if rng.random() < 0.3 and scenario.is_client(earlier[0]):
            rate = self._rate()
            earlier[0] = replace(
                earlier[0], min_gbps=rate, max_gbps=rate, avoid=None, groom=rng.random() < 0.6
            )
        if rng.random() < 0.3:
            earlier.append(self._request("released", {"gbps": 40}) | {"required": False})
        start = solve(scenario.replace(requests=earlier), algorithm="first-fit")
        moves = 0 if options["algorithm"] == "first-fit" else rng.choice((0, 0, 0, 2))
        return Mixed(scenario, start, options | {"max_moves": moves})
