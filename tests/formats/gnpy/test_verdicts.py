"""Our verdict on a signal against that of the real GNPy."""

from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest

from benchmarks import real_gnpy
from benchmarks.real_gnpy import PROGRAM
from spectrum_planner import load, solve
from tests.support.gnpy import equipment, network, service, written

pytestmark = pytest.mark.skipif(
    not real_gnpy.INSTALLED, reason="GNPy is not installed; `make test` installs it"
)

CHAIN = [("A", "B", 90), ("B", "C", 320), ("C", "D", 45), ("D", "E", 700), ("E", "F", 160), ("B", "G", 1_100)]
PENALTIES = [
    *({"chromatic_dispersion": up_to, "penalty_value": db} for up_to, db in ((4_000, 0), (20_000, 1.5))),
    *({"pmd": up_to, "penalty_value": db} for up_to, db in ((3, 0), (7, 1))),
    *({"pdl": up_to, "penalty_value": db} for up_to, db in ((1, 0.2), (2.3, 1))),
]
MODES = [
    {"format": "far", "OSNR": 14.5},
    {"format": "near", "OSNR": 20, "bit_rate": 200e9},
    {"format": "fussy", "OSNR": 13, "penalties": PENALTIES},
    {
        "format": "wide",
        "OSNR": 16,
        "baud_rate": 64e9,
        "min_spacing": 75e9,
        "bit_rate": 300e9,
        "penalties": PENALTIES,
    },
]


def imported(cli, fibres, library, services):
    files = [
        "--services",
        written("s.json", {"path-request": services}),
        "--equipment",
        written("e.json", library),
    ]
    ran = cli("import-gnpy", written("n.json", fibres), *files, "--gnpy", PROGRAM, "-o", "s.toml")
    assert ran.code == 0 and "estimate" not in ran.err, ran.err
    return load("s.toml")


def test_the_verdict_and_the_gsnr_are_gnpys_for_every_pair_and_mode(cli):
    services = [
        service(
            f"{one}{other} {mode['format']}",
            one,
            other,
            trx_mode=mode["format"],
            spacing=mode.get("min_spacing", 50e9),
        )
        for one, other in combinations("ABCDEFG", 2)
        for mode in MODES
    ]
    scenario = imported(cli, network(*CHAIN), equipment(*MODES), services)
    answers = real_gnpy.path_request(Path("n.json"), services, Path("e.json"))
    verdicts = []
    for request in scenario.requests:
        (given,), answer = solve(scenario.replace(requests=[request])).assignments, answers[request.id]
        verdicts.append(given.reason == "out-of-reach")
        assert verdicts[-1] == (answer.blocked == "MODE_NOT_FEASIBLE"), request.id
        assert verdicts[-1] or given.gsnr_db == pytest.approx(answer.gsnr_db, abs=0.05)
    assert 20 < sum(verdicts) < len(verdicts) - 20


def test_check_names_the_service_that_gnpy_blocks(cli):
    services = [
        service("short", "A", "B", 200, trx_mode="near"),
        service("long", "A", "F", 200, trx_mode="near"),
    ]
    scenario = imported(cli, network(*CHAIN), equipment(*MODES), services)
    Path("plan.json").write_text(cli("plan", "s.toml", "--json").out)
    assert (
        "GNPy accepts every service" in cli("check", "s.toml", "plan.json", "--gnpy", PROGRAM, "n.json").out
    )
    written(
        "hopeful.json",
        scenario.replace(modes=[replace(mode, min_gsnr_db=1) for mode in scenario.modes]).to_dict(),
    )
    Path("plan.json").write_text(cli("plan", "hopeful.json", "--json").out)
    ran = cli("check", "hopeful.json", "plan.json", "--gnpy", PROGRAM, "n.json", "--json")
    assert ran.code == 1 and len(ran.json["faults"]) == 1
    assert ran.json["faults"][0].startswith('service "long": GNPy blocks it as MODE_NOT_FEASIBLE')


def test_the_l_band_and_a_long_parallel_fibre_replay(cli):
    library, fibres = equipment(low=186.475e12, high=190.525e12), network(("A", "B", 80), ("A", "B", 250))
    scenario = imported(cli, fibres, library, [service("1", "A", "B", via=["fibre 1 from A"])])
    (given,) = (plan := solve(scenario)).assignments
    assert (given.links, given.blocks[0].center_thz) == (("A-B-2",), 186.525)
    assert cli("check", "s.toml", written("plan.json", plan.to_dict()), "--gnpy", PROGRAM, "n.json").code == 0


def test_what_gnpy_refuses_is_said_and_nothing_is_written(cli):
    library = equipment() | {"Fiber": []}
    files = [written("n.json", network(*CHAIN)), "--equipment", written("e.json", library)]
    ran = cli("import-gnpy", *files, "--gnpy", PROGRAM, "-o", "s.toml")
    assert ran.code == 2 and "GNPy failed to measure n.json" in ran.err and "SSMF" in ran.err
    assert not Path("s.toml").exists() and "Traceback" not in ran.err
