"""Gb/s carried by GNPy's own assignment and by ours, on its Swedish example network."""

import json
import random
import tempfile
import warnings
from argparse import Namespace
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

from benchmarks.common import header, row
from benchmarks.generate import UNSEEN_SEED
from benchmarks.real_gnpy import Answer, examples, path_request
from spectrum_planner import solve
from spectrum_planner.formats.gnpy.exporter import export_gnpy
from spectrum_planner.formats.gnpy.importer import import_gnpy


def run(arguments: Namespace) -> None:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        network, services = Path(folder, "network.json"), Path(folder, "services.json")
        network.write_text(
            json.dumps(_with_default_equipment(examples() / "Sweden_OpenROADMv5_example_network.json"))
        )
        services.write_text(json.dumps({"path-request": _services(import_gnpy(network).gnpy["sites"])}))
        scenario = import_gnpy(network, services, examples() / "eqpt_config.json")
        asked = {request.id: request.max_gbps for request in scenario.requests}
        theirs = path_request(network, services)
        site_of = {uids["roadm"]: site for site, uids in scenario.gnpy["sites"].items()}
        pinned = [
            replace(request, route=tuple(site_of[uid] for uid in theirs[request.id].uids if uid in site_of))
            for request in scenario.requests
        ]
        print(f"{len(asked)} services ask for {sum(asked.values()):,} Gb/s.\n")
        header(
            "Assignment",
            "Gb/s planned",
            "Gb/s that GNPy accepts",
            "Blocked for spectrum",
            "Blocked otherwise",
        )
        row("GNPy's own", "", *_outcome(theirs, asked))
        for name, each in (
            ("Ours, on GNPy's routes", scenario.replace(requests=pinned)),
            ("Ours, free routing", scenario),
        ):
            plan = solve(each, time_limit=arguments.time_limit or 10)
            services.write_text(json.dumps(export_gnpy(each, plan)))
            row(name, f"{plan.profit:,}", *_outcome(path_request(network, services), asked))


def _with_default_equipment(path: Path) -> dict[str, Any]:
    """The example's own amplifiers and Roadms belong to another library, so GNPy chooses afresh."""
    network = json.loads(path.read_text(encoding="utf-8"))
    for element in network["elements"]:
        if element["type"] in ("Edfa", "Roadm"):
            for key in ("type_variety", "operational", "params"):
                element.pop(key, None)
    return network


def _services(sites: dict[str, Any]) -> list[dict[str, Any]]:
    """One for each pair of sites, so that GNPy merges none."""
    rng, pairs = (
        random.Random(UNSEEN_SEED),
        list(combinations([uids["transceiver"] for uids in sites.values()], 2)),
    )
    signal = {"technology": "flexi-grid", "trx_type": "Voyager", "trx_mode": "mode 1", "spacing": 50e9}
    return [
        {
            "request-id": str(number),
            **dict(zip(("source", "destination", "src-tp-id", "dst-tp-id"), 2 * ends)),
            "bidirectional": False,
            "path-constraints": {
                "te-bandwidth": signal | {"path_bandwidth": rng.choice((4, 8, 12, 16, 20)) * 100e9}
            },
        }
        for number, ends in enumerate(rng.sample(pairs, len(pairs)))
    ]


def _outcome(answers: dict[str, Answer], asked: dict[str, Any]) -> list[object]:
    reasons = [answer.blocked for answer in answers.values() if answer.blocked]
    carried = sum(asked[name] for name, answer in answers.items() if not answer.blocked)
    return [f"{carried:,}", reasons.count("NO_SPECTRUM"), len(reasons) - reasons.count("NO_SPECTRUM")]
