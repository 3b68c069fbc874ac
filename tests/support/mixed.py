"""Tiny random meshes that mix every rule, objective and mode with live channels and moves."""

import random
import warnings
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from spectrum_planner import InputError, Plan, Scenario, solve
from tests.support.scenarios import ask

PADDING = (
    45  # Requests of one slot, each with a link to itself, in a part of the network that has nothing else.
)

FIRST_SHARED = 1_000_000  # From this seed on, every mesh has protection, and most of that is shared.
FIRST_UPGRADED = 2_000_000  # From this one on, every mesh has upgrades, and one in six has such protection.

_CHANCES = {
    "live": 0.6, "gbps": 0.6, "cost": 0.4, "rules": 0.5, "protection": 0.4, "diverse": 0.3, "regenerators": 0.3,
    "bands": 0.25, "signal": 0.15, "lasers": 0.15, "guard": 0.2, "one-way": 0.15, "required": 0.35, "profit": 0.9,
}  # fmt: skip


class Mixed(NamedTuple):
    scenario: Scenario
    start: Plan | None
    options: dict


def mixed(seed):
    rng, has_upgrades = random.Random(seed), seed >= FIRST_UPGRADED
    shares = seed % 6 == 0 if has_upgrades else seed >= FIRST_SHARED
    with warnings.catch_warnings(action="ignore"):
        while True:
            try:
                return _Draw(rng, shares, has_upgrades).case()
            except InputError:
                continue  # Such as a pinned route against a one-way link.


def padded(scenario):
    """The scenario with so many more routes and requests that no method lists them all, or proves its plan."""
    ends = list(combinations([f"~{at}" for at in range(10)], 2))
    signal = {"gsnr_db": 30} if scenario.links[0].gsnr_db else {}
    profit = {"profit": 1} if scenario.states_profit else {}
    with warnings.catch_warnings(action="ignore"):
        return scenario.replace(
            links=[*scenario.links, *(ask(*pair, km=100, **signal) for pair in ends)],
            sites=[*scenario.sites, *({"name": f"~{at}"} for at in range(10))],
            requests=[
                *scenario.requests,
                *(ask(*pair, id=f"~{at}", slots=1, **profit) for at, pair in enumerate(ends)),
            ],
        )


class _Draw:
    """Each feature is on in only some meshes, so that every pair of them also meets with few others."""

    def __init__(self, rng, shares, has_upgrades):
        self._rng, self._sites, self._slots = (
            rng,
            list("ABCDE"[: rng.choice((3, 4, 4, 5))]),
            rng.randint(4, 7),
        )
        self._features = {name for name, chance in _CHANCES.items() if rng.random() < chance}
        self._shares = shares
        self._features |= {"protection"} if shares else set()
        if has_upgrades:
            self._features |= {"upgrades", *rng.choice(([], ["bands"]))}
        self._links = self._drawn_links()

    def case(self):
        rng, options = self._rng, self._options()
        requests = [
            self._request(f"r{at}") for at in range(rng.randint(2, 4 if "objective" in options else 6))
        ]
        settings = {"guard_slots": int(self._has("guard")), "max_detour": self._some("rules", 0.3, 1.5, 3)}
        if rng.random() < 0.06:
            settings |= {"routing": "shortest", "k_routes": rng.randint(1, 3)}
        scenario = Scenario(
            links=self._links,
            sites=[{"name": name, "regenerate": self._has("regenerators", 0.5)} for name in self._sites],
            requests=requests,
            modes=self._modes(),
            reserved=self._scattered(rng.choice((0, 0, 1, 3))),
            **self._band(settings["guard_slots"]),
            **settings,
        )
        if "upgrades" in self._features:
            scenario = scenario.replace(upgrades=[self._upgrade(at) for at in range(rng.randint(1, 6))])
        return self._live(scenario, options) if self._has("live") else Mixed(scenario, None, options)

    def _has(self, feature, chance=1.0):
        return feature in self._features and self._rng.random() < chance

    def _some(self, feature, chance, *values):
        return self._rng.choice(values) if self._has(feature, chance) else None

    def _options(self):
        rng, options = self._rng, {"seed": self._rng.randrange(100)}
        if rng.random() < 0.4:
            options["objective"] = rng.choice(("spectrum", "spectrum", "cost"))
        options["mode"] = "non-contiguous" if rng.random() < 0.25 else "contiguous"
        if options["mode"] == "non-contiguous" and rng.random() < 0.3:
            options["max_blocks"] = 2
        options["algorithm"] = rng.choices(("auto", "search", "exact", "first-fit"), (14, 3, 2, 1))[0]
        if (
            self._features.isdisjoint(("live", "protection", "diverse", "regenerators", "upgrades"))
            and rng.random() < 0.3
        ):
            options |= {"objective": "fair", "algorithm": "auto"}
        return options

    def _drawn_links(self):
        rng, sites = self._rng, self._sites
        pairs = list(zip(sites, [*sites[1:], sites[0]]))
        pairs = (
            pairs[:-1]
            if rng.random() < 0.08
            else pairs + rng.choices(list(combinations(sites, 2)), k=rng.randint(0, 3) + self._shares)
        )
        return [
            ask(
                *pair,
                id=f"L{at}",
                km=rng.choice((50, 100, 200, 300)),
                ms=self._some("rules", 0.2, 0.1, 2),
                one_way=self._has("one-way", 0.3),
                risks=self._some("protection", 0.15 if self._shares else 0.3, "duct", "bridge"),
                bands=self._some("bands", 0.2, "C", "L"),
                gsnr_db=self._some("signal", 1, 18, 21, 24),
            )
            for at, pair in enumerate(pairs)
        ]

    def _band(self, guard):
        if not self._has("bands"):
            return {"slots": self._slots}
        lower, gap = self._rng.randint(2, self._slots - 2), self._rng.randint(0, 1) + guard
        edges = [191.3 + slot * 0.0125 for slot in (0, lower, lower + gap, self._slots + gap)]
        bands = [
            {"name": name, "low_thz": edges[at], "high_thz": edges[at + 1]}
            for name, at in (("L", 0), ("C", 2))
        ]
        return {"bands": self._rng.sample(bands, 2)}

    def _modes(self):
        kinds = [
            ("far", 100, 2, 700, 14),
            ("near", 200, 1, 250, 19),
            ("wide", 250, 3, 400, 16),
            ("thin", 50, 1, 500, 15),
        ]
        return (
            [
                {
                    "name": name,
                    "gbps": gbps,
                    "slots": slots,
                    "reach_km": reach_km,
                    "min_gsnr_db": self._some("signal", 1, min_gsnr_db),
                    "cost": self._some("cost", 0.9, 1, 3, 8) or 0,
                    "bands": self._some("bands", 0.2, "C", "L"),
                    **self._laser(slots),
                }
                for name, gbps, slots, reach_km, min_gsnr_db in self._rng.sample(kinds, 2)
            ]
            if "gbps" in self._features
            else []
        )

    def _laser(self, slots):
        if slots == 1 or not self._has("lasers", 0.6):
            return {}
        return {
            "grid_ghz": self._rng.choice((25, 37.5)),
            "grid_offset_ghz": self._rng.choice((None, 6.25, 12.5)),
        }

    def _request(self, name):
        rng, ends = self._rng, self._rng.sample(self._sites, 2)
        step, most = rng.choice((1, 1, 2)), rng.randint(1, 2)
        columns = {
            "step": step,
            "min_slots": step * rng.randint(1, most),
            "max_slots": step * most,
            **self._laser(step),
        }
        profit = rng.choice((0, 1, 2.5, 4, 7))
        if self._has("gbps", 0.6):
            columns = {"min_gbps": rng.choice((0, 100, 200)), "max_gbps": rng.choice((200, 250))}
            profit /= 10 if "cost" in self._features else 50
        elsewhere = [
            *(each for each in self._sites if each not in ends),
            *(each["id"] for each in self._links),
        ]
        avoid, *via = rng.sample(elsewhere, rng.choice((2, 2, 3)))
        rules = {"max_km": 400, "max_hops": 2, "max_ms": 2, "avoid": [avoid], "via": via}
        rules = {rule: value for rule, value in rules.items() if self._has("rules", 0.17)}
        if self._has("rules", 0.12):
            link = rng.choice(self._links)
            ends = [link["source"], link["target"]]
            rules = rng.choice(({"links": [link["id"]]}, {"route": ends}))
        return ask(
            *ends,
            id=name,
            **columns,
            **rules,
            **({"profit": profit} if self._has("profit") else {}),
            required=self._has("required", 0.3),
            locked=self._has("live", 0.12),
            protection=self._protection(),
            disjoint=rng.choice(("link", "link", "node")),
            diverse=self._some("diverse", 0.5, "g", "g", "h"),
        )

    def _upgrade(self, number):
        links = self._rng.sample(self._links, self._rng.choice((1, 1, 2)))
        bands = [band for band in "CLL" if all(each["bands"] in (None, band) for each in links)]
        return {
            "id": f"u{number}",
            "cost": self._rng.choice((0, 1, 2, 3.5, 6, 20)),
            "links": [each["id"] for each in links],
            "band": self._some("bands", 0.8, *bands or [None]),
        }

    def _protection(self):
        if self._shares:
            return self._some("protection", 0.85, *["shared"] * 8, "1+1", "optical")
        return self._some("protection", 0.45, "1+1", "1+1", "optical")

    def _scattered(self, count):
        places = {
            (self._rng.choice(self._links)["id"], self._rng.randrange(self._slots)) for _ in range(count)
        }
        return [{"link": link, "first_slot": first, "slots": 1} for link, first in sorted(places)]

    def _live(self, scenario, options):
        """Plan some of the requests around scattered obstacles. One of those then stays, as a channel that may move."""
        rng, earlier = self._rng, []
        kinds = ("none", "1+1", "none", "shared") if self._shares else ("none", "1+1")
        for request in scenario.requests[: rng.randint(1, len(scenario.requests))]:
            protection = rng.choice(kinds) if self._has("protection", 0.25) else request.protection
            earlier.append(replace(request, required=False, protection=protection))
        if rng.random() < 0.2:
            earlier.append(self._request("released") | {"required": False})
        before = scenario.replace(
            requests=earlier, reserved=[*scenario.reserved, *self._scattered(len(self._links))]
        )
        start = solve(
            before, algorithm="first-fit", mode=options["mode"], max_blocks=options.get("max_blocks")
        )
        if rng.random() < 0.5:
            scenario = scenario.replace(
                reserved=[*scenario.reserved, replace(before.reserved[-1], id="channel", movable=True)]
            )
        moves = 0 if options["algorithm"] == "first-fit" else rng.choice((0, 1, 1, 2, 5))
        return Mixed(scenario, start, options | {"max_moves": moves})
