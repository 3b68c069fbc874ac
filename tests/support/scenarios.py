"""Scenarios for tests: by hand, and small ones drawn from a seed."""

import random
import sys
import warnings
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from spectrum_planner import Scenario

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "scenarios"
COMMAND = [sys.executable, "-m", "spectrum_planner"]
MODES = ("contiguous", "non-contiguous")
TRANSCEIVERS = [
    {"name": "far", "gbps": 100, "slots": 2, "reach_km": 700},
    {"name": "near", "gbps": 250, "slots": 3, "reach_km": 300},
]


def ask(source, target, **columns):
    return {"source": source, "target": target, **columns}


def links(*pairs, **columns):
    return [ask(*pair, **columns) for pair in pairs]


def on_line(slots, *requests, sites="AB", **settings):
    return Scenario(line=list(sites), slots=slots, requests=list(requests), **settings)


def spans(rng, count, sites):
    return [sorted(rng.sample(range(sites), 2)) for _ in range(count)]


def plain_line(seed, count=6, slots=6, profits=(1, 2, 3, 5), most=None, proper=False, floors=False):
    """In the class of the flow. With `floors`, some requests are required and their minimums fit."""
    rng = random.Random(seed)
    ends = spans(rng, count, 8)
    if proper:
        ends = zip(sorted(start for start, _ in ends), sorted(end for _, end in ends))
    requests, room = [], slots
    for start, end in ends:
        request = ask(start, end, max_slots=most or rng.randint(1, slots), profit=rng.choice(profits))
        if floors and room and rng.random() < 0.4:
            request |= {"required": True, "min_slots": rng.randint(1, min(room, request["max_slots"]))}
            room -= request["min_slots"]
        requests.append(request)
    rng.shuffle(requests)
    return on_line(slots, *requests, sites=range(8))


def anything(seed, count=5, slots=6, mesh=False, required=0.0, gbps=True):
    """Every constraint at once. All simple paths of a mesh are candidates."""
    rng = random.Random(seed)
    pairs = [(site, site + 1) for site in range(3 if mesh else 4)]
    if mesh:
        pairs += rng.sample(list(combinations(range(4), 2)), rng.randint(1, 2))
    fibres = [ask(*pair, km=rng.choice((100, 200, 300)), id=f"L{at}") for at, pair in enumerate(pairs)]
    requests = []
    for ends in spans(rng, count, 4 if mesh else 5):
        step, most = rng.choice((1, 1, 2)), rng.randint(1, 3)
        size = {"step": step, "min_slots": step * rng.randint(1, most), "max_slots": step * most}
        if gbps and rng.random() < 0.2:
            size = {"min_gbps": rng.choice((0, 100, 150)), "max_gbps": rng.choice((150, 300))}
        profit = rng.choice((0, 1, 2.5, 4, 7)) / (50 if "max_gbps" in size else 1)
        requests.append(ask(*rng.sample(ends, 2), **size, profit=profit, required=rng.random() < required))
    reserved = [
        {"link": rng.choice(fibres)["id"], "first_slot": rng.randrange(slots), "slots": 1}
        for _ in range(rng.choice((0, 0, 1, 3)))
    ]
    settings = {"slots": slots, "guard_slots": rng.choice((0, 0, 1)), "k_routes": 20}
    return Scenario(links=fibres, requests=requests, reserved=reserved, modes=TRANSCEIVERS, **settings)


def with_rules(seed, count=4, slots=4, sites=5, required=0.0, **changes):
    """A mesh on any route, with every rule for routes: limits, things to avoid, pins and one-way links."""
    rng = random.Random(seed)
    pairs = [(site, (site + 1) % sites) for site in range(sites)]
    pairs += rng.choices(list(combinations(range(sites), 2)), k=sites - 2)
    fibres = [
        ask(*pair, km=rng.choice((50, 100, 200, 300)), id=f"L{at}", one_way=rng.random() < 0.15)
        for at, pair in enumerate(pairs)
    ]
    requests = []
    for _ in range(count):
        ends, step, most = rng.sample(range(sites), 2), rng.choice((1, 1, 2)), rng.randint(1, 2)
        size = {"step": step, "min_slots": step * rng.randint(1, most), "max_slots": step * most}
        if rng.random() < 0.25:
            size = {"min_gbps": rng.choice((0, 100)), "max_gbps": rng.choice((100, 250))}
        elsewhere = [*(site for site in range(sites) if site not in ends), *(each["id"] for each in fibres)]
        rules = {
            "max_km": rng.choice((300, 500)),
            "max_hops": rng.randint(2, 3),
            "avoid": rng.sample(elsewhere, 1),
        }
        must = rng.random() < required
        rules = {
            name: rule for name, rule in rules.items() if rng.random() < 0.25 and not (must and count > 10)
        }
        if rng.random() < 0.15:
            at = rng.randrange(len(pairs))
            ends, rules = pairs[at], rng.choice(({"links": [f"L{at}"]}, {"route": pairs[at]}))
        profit = rng.choice((0, 1, 2.5, 4, 7)) / (50 if "max_gbps" in size else 1)
        requests.append(
            ask(*ends, **size, **rules, profit=profit, required=must and ("step" in size or count <= 10))
        )
    reserved = [
        {"link": rng.choice(fibres)["id"], "first_slot": rng.randrange(slots), "slots": 1}
        for _ in range(rng.choice((0, 0, 2, 4)))
    ]
    settings = {
        "slots": slots,
        "guard_slots": rng.choice((0, 0, 1)),
        "max_detour": rng.choice((None, None, 1.5, 3)),
    }
    return Scenario(
        links=fibres, requests=requests, reserved=reserved, modes=TRANSCEIVERS, **settings | changes
    )


def with_signal(seed, count=4, sites=5, sizes=(2, 3)):
    """A mesh with bands of these `sizes`, and modes that are judged by noise and by penalties, as if measured."""
    rng, plain = random.Random(seed), with_rules(seed, count, sites=sites, slots=sum(sizes), max_detour=None)
    gap = rng.choice((0, 1, 2)) + plain.guard_slots
    edges = [191.3 + slot * 0.0125 for slot in (0, sizes[0], sizes[0] + gap, sum(sizes) + gap)]
    bands = [
        {"name": name, "low_thz": edges[at], "high_thz": edges[at + 1]} for name, at in (("L", 0), ("C", 2))
    ]
    some = (None, None, None, "C", "L")
    modes = [
        {"name": "far", "gbps": 100, "slots": 1, "min_gsnr_db": 14, "bands": rng.choice(some)},
        {"name": "near", "gbps": 200, "slots": 1, "min_gsnr_db": 17, "bands": rng.choice(some)},
        {
            "name": "wide",
            "gbps": 300,
            "slots": 2,
            "min_gsnr_db": 16,
            "high_thz": rng.choice((None, round(edges[3] - 0.0125, 6))),
        },
    ]
    fibres = [replace(link, bands=rng.choice(some), gsnr_db=rng.uniform(18, 26)) for link in plain.links]
    ends = {"tx_osnr_db": 35, "add_drop_osnr_db": 36, "site_osnr_db": {"1": 28}}
    penalties = {
        "chromatic_dispersion": [[0, 0], [2000, 0], [7000, 2]],
        "pmd": [[0, 0], [6, 1]],
        "pdl": [[0, 0], [3, 1.5]],
    }
    measured = {
        "links": {link.id: [rng.uniform(0, 3500), rng.uniform(0, 3), rng.random()] for link in fibres},
        "sites": {site.name: [0, rng.random(), rng.random()] for site in plain.sites},
        "signals": [
            {"baud_ghz": baud, "gsnr_db": {link.id: rng.uniform(19, 27) for link in fibres}}
            for baud in (32, 64)
        ],
        "modes": {
            name: {"signal": at, **ends, "penalties": penalties} for at, name in enumerate(("far", "wide"))
        },
    }
    in_gbps = {"min_slots": None, "max_slots": None, "step": 1, "min_gbps": None}
    requests = [
        replace(each, **in_gbps, max_gbps=rng.choice((100, 300)), profit=rng.choice((1, 2)))
        if rng.random() < 0.7
        else each
        for each in plain.requests
    ]
    changes = {"bands": bands, "modes": modes, "links": fibres, "requests": requests, "margin_db": 0.5}
    return plain.replace(**changes, gnpy={"measured": measured} if seed % 3 else {})


def with_lasers(seed, count=5, slots=7, sites=5):
    """A mesh in which some requests, and one mode, tune only to a grid of two or three slots."""
    rng, plain = random.Random(seed), with_rules(seed, count, slots, sites)
    requests = [
        replace(each, grid_ghz=rng.choice((25, 37.5))) if each.step > 1 and rng.random() < 0.8 else each
        for each in plain.requests
    ]
    with warnings.catch_warnings(action="ignore"):
        return plain.replace(requests=requests, modes=[replace(plain.modes[0], grid_ghz=25), plain.modes[1]])


def with_via(seed, **sizes):
    """A mesh in which most requests must pass some sites or links, and some have a limit on their delay."""
    rng, plain = random.Random(seed), with_rules(seed, **sizes)
    requests = []
    for request in plain.requests:
        if not (request.route or request.links):
            names = [*(site.name for site in plain.sites), *(link.id for link in plain.links)]
            names = [
                each for each in names if each not in (request.source, request.target, *(request.avoid or ()))
            ]
            via, max_ms = rng.sample(names, rng.choice((0, 1, 1, 2))), rng.choice((None, None, 2, 3))
            request = replace(request, via=via or None, max_ms=max_ms)
        requests.append(request)
    fibres = [replace(link, ms=rng.choice((None, None, 0.1, 2))) for link in plain.links]
    return plain.replace(links=fibres, requests=requests)


def c_and_l(slots):
    """Two bands of so many slots each. C comes first in the table, and lies above L."""
    edges = {"C": 191.3, "L": 190.0}
    return [{"name": name, "low_thz": low, "high_thz": low + slots * 0.0125} for name, low in edges.items()]


def half_built():
    """A-B-C is lit in the C band. Only the L band of A-B pays: the short cut A-C and the link to D stay dark."""
    lengths = {"ab": 100, "bc": 100, "ac": 10, "cd": 10}
    return Scenario(
        links=[ask(*name.upper(), id=name, km=km) for name, km in lengths.items()],
        bands=c_and_l(4),
        upgrades=[
            {"id": "L on ab", "links": "ab", "band": "L", "cost": 2},
            {"id": "L on bc", "links": "bc", "band": "L", "cost": 50},
            *({"id": f"build {name}", "links": name, "cost": 500} for name in ("ac", "cd")),
        ],
        requests=[
            ask("A", "C", id="far", slots=4, profit=9),
            ask("A", "B", id="near", slots=4, profit=3),
            ask("B", "C", id="late", slots=4, profit=1),
            ask("C", "D", id="island", slots=1, profit=1),
        ],
    )
