"""Gb/s carried by GNPy's own assignment and by ours, on two of its example networks, with the mode left open."""

import json
import random
import tempfile
import warnings
from argparse import Namespace
from itertools import combinations
from pathlib import Path
from typing import Any

from benchmarks.common import header, row, timed
from benchmarks.generate import UNSEEN_SEED
from benchmarks.real_gnpy import PROGRAM, Answer, examples, path_request
from spectrum_planner import load, solve
from spectrum_planner.formats.gnpy.exporter import export_gnpy
from spectrum_planner.formats.gnpy.importer import import_gnpy

# The network, its equipment, the transceiver and spacing of the services, and their rates in Gb/s.
_CASES = {
    "Sweden": (
        "Sweden_OpenROADMv5_example_network.json",
        "eqpt_config_openroadm_ver5.json",
        "OpenROADM MSA ver. 5.0",
        87.5e9,
        (400, 800, 1200, 1600, 2000),
    ),
    "CORONET": ("CORONET_CONUS_Topology.json", "eqpt_config.json", "Voyager", 75e9, (400, 800, 1200, 1600)),
}
_MOST_SERVICES = 150


def run(arguments: Namespace) -> None:
    warnings.simplefilter("ignore")
    header(
        "Network",
        "Services",
        "Gb/s asked",
        "GNPy's own",
        "Ours",
        "Of ours, GNPy accepts",
        "Blocked",
        "Gap",
        "Import (s)",
    )
    for name, (network_name, equipment_name, *traffic) in _CASES.items():
        network, equipment = examples() / network_name, examples() / equipment_name
        services = _services(import_gnpy(network).gnpy["sites"], *traffic)
        asked = {
            each["request-id"]: each["path-constraints"]["te-bandwidth"]["path_bandwidth"] / 1e9
            for each in services
        }
        with tempfile.TemporaryDirectory() as folder:
            listed, imported = Path(folder, "services.json"), Path(folder, "s.json")
            listed.write_text(json.dumps({"path-request": services}))
            files = ("--services", listed, "--equipment", equipment, "-o", imported)
            seconds, scenario = (
                timed("import-gnpy", network, *files, "--gnpy", PROGRAM).seconds,
                load(imported),
            )
        plan = solve(scenario, time_limit=arguments.time_limit or 10)
        theirs = path_request(network, services, equipment)
        ours = path_request(network, export_gnpy(scenario, plan)["path-request"], equipment)
        rates = (sum(asked.values()), _carried(theirs, asked), plan.profit, _carried(ours, asked))
        blocked = sum(bool(answer.blocked) for answer in ours.values())
        row(
            name,
            len(asked),
            *(f"{each:,.0f}" for each in rates),
            blocked,
            f"{plan.gap:.2%}",
            f"{seconds:.1f}",
        )


def _services(
    sites: dict[str, Any], transceiver: str, spacing: float, rates: tuple[int, ...]
) -> list[dict[str, Any]]:
    """At most one for each pair of sites, so that GNPy merges none."""
    rng, pairs = (
        random.Random(UNSEEN_SEED),
        list(combinations([uids["transceiver"] for uids in sites.values()], 2)),
    )
    signal = {"technology": "flexi-grid", "trx_type": transceiver, "spacing": spacing}
    return [
        {
            "request-id": str(number),
            **dict(zip(("source", "destination", "src-tp-id", "dst-tp-id"), 2 * ends)),
            "bidirectional": False,
            "path-constraints": {"te-bandwidth": signal | {"path_bandwidth": rng.choice(rates) * 1e9}},
        }
        for number, ends in enumerate(rng.sample(pairs, min(len(pairs), _MOST_SERVICES)))
    ]


def _carried(answers: dict[str, Answer], asked: dict[str, float]) -> float:
    return sum(asked[name] for name, answer in answers.items() if not answer.blocked)
