"""Run by GNPy's own interpreter, never imported: design the network once, and send each signal over each line.

    python probe.py JOB PART PARTS RESULT

It prints a line of "progress" for each step, or one last line that says why GNPy failed. It may import only
GNPy and what that needs.
"""

from __future__ import annotations

import copy
import json
import logging
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gnpy.core.elements import Roadm
    from gnpy.core.elements import _Node as Element
    from gnpy.core.info import SpectralInformation
    from gnpy.core.parameters import RoadmPath
    from gnpy.tools.json_io import _JsonThing as EquipmentItem
    from gnpy.topology.request import PathRequest
    from networkx import DiGraph
    from numpy import ndarray

    from spectrum_planner.formats.gnpy.probe_results import (
        LineResult,
        ModeResult,
        ProbeJob,
        ProbeResult,
        RoadmFigures,
        SignalResult,
    )

    Equipment = dict[str, dict[str, EquipmentItem]]

_NOTHING_PASSES = -99.0  # In dB.


def designed(job: ProbeJob) -> tuple[DiGraph, Equipment]:
    from gnpy.core.parameters import SimParams
    from gnpy.tools.json_io import load_equipments_and_configs, load_gnpy_json, load_network
    from gnpy.tools.worker_utils import designed_network

    first, *more = map(Path, job["equipment"])
    equipment = load_equipments_and_configs(first, more, list(map(Path, job["configs"])))
    network = load_network(Path(job["network"]), equipment)
    SimParams.set_params(load_gnpy_json(Path(job["sim_params"])) if job["sim_params"] else {})
    print("progress designing")
    return designed_network(equipment, network)[0], equipment


def kind(element: Element) -> str:
    return type(element).__name__


def lines(network: DiGraph) -> Iterator[list[Element]]:
    """Each run of elements from one Roadm or transceiver to the next, with both."""
    ends = ("Roadm", "Transceiver")
    for start in (each for each in network if kind(each) in ends):
        for first in network.successors(start):
            line = [start, first]
            while kind(line[-1]) not in ends and (onward := next(network.successors(line[-1]), None)):
                line.append(onward)
            if kind(line[-1]) in ends and (len(line) > 2 or kind(start) == kind(first)):
                yield line


def service(signal: dict[str, str | float], equipment: Equipment) -> PathRequest:
    from gnpy.tools.json_io import requests_from_json

    asked = {"te-bandwidth": {"technology": "flexi-grid", "path_bandwidth": 0, **signal}}
    entry = {
        "request-id": "probe",
        "source": "",
        "destination": "",
        "bidirectional": False,
        "path-constraints": asked,
    }
    return requests_from_json({"path-request": [entry]}, equipment)[0]


def roadm_figures(roadm: Roadm, paths: list[RoadmPath], frequencies: ndarray) -> RoadmFigures:
    """The worst noise of each kind of path through a Roadm, and the worst PMD in ps and PDL of any."""
    worst = dict.fromkeys(("add", "drop", "express", "pmd", "pdl"), 0.0)
    for path in paths:
        osnr, pmd, pdl = (
            roadm.get_impairment(f"roadm-{name}", frequencies, path.from_degree, path.to_degree)
            for name in ("osnr", "pmd", "pdl")
        )
        figures = {path.path_type: osnr is not None and 10 ** (-min(osnr) / 10)}
        figures |= {"pmd": pmd is not None and max(pmd) * 1e12, "pdl": pdl is not None and max(pdl)}
        worst |= {name: max(worst[name], float(figure)) for name, figure in figures.items()}
    return worst


@contextmanager
def channels_up_to(count: int) -> Iterator[None]:
    """The settings may list the channels whose noise is computed, and a wider signal has fewer than they name."""
    from gnpy.core.parameters import SimParams

    settings = SimParams().nli_params
    listed = settings.computed_channels
    if listed and max(listed) > count:
        settings.computed_channels = sorted({math.ceil(each * count / max(listed)) for each in listed})
    try:
        yield
    finally:
        settings.computed_channels = listed


def measure(
    line: list[Element], asked: PathRequest, equipment: Equipment, known: dict[object, SignalResult]
) -> SignalResult:
    """What a line does to a signal at full load, in its worst channel. Like light is sent only once."""
    from gnpy.core.info import create_input_spectral_information
    from gnpy.topology.request import filter_si

    names = ("f_min", "f_max", "roll_off", "baud_rate", "spacing", "tx_osnr", "tx_power")
    light = create_input_spectral_information(
        **{name: getattr(asked, name) for name in names}, delta_pdb=asked.offset_db
    )
    try:
        light = filter_si(line, equipment, light)
    except ValueError:
        return {"gsnr_db": _NOTHING_PASSES}
    start, first, last, end = line[0], line[1], line[-2], line[-1]
    leaving = [each for each in getattr(start, "roadm_paths", ()) if each.to_degree == first.uid]
    if leaving:
        light = start(
            light,
            degree=first.uid,
            from_degree=min(leaving, key=lambda each: each.path_type != "add").from_degree,
        )
    key = (asked.baud_rate, asked.roll_off, light.frequency.tobytes(), light.pch_dbm.round(6).tobytes())
    if key not in known:
        launch_dbm = float(light.pch_dbm.min())
        light.pmd, light.pdl = 0 * light.pmd, 0 * light.pdl
        # An amplifier remembers that it was saturated, so each signal gets fresh ones.
        with channels_up_to(light.number_of_channels):
            for element in copy.deepcopy(line[1:-1]):
                light = element(light)
        found: SignalResult = {
            "gsnr_db": float(min(300, light.opt_gsnr_db.min())),
            "dispersion": [
                float(light.chromatic_dispersion.min() * 1e3),
                float(light.chromatic_dispersion.max() * 1e3),
            ],
            "pmd": float(light.pmd.max() * 1e12),
            "pdl": float(light.pdl.max()),
            "start": roadm_figures(start, leaving, light.frequency),
        }
        drops = [
            each
            for each in getattr(end, "roadm_paths", ())
            if each.from_degree == last.uid and each.path_type == "drop"
        ]
        found["end"] = roadm_figures(end, drops, light.frequency)
        found |= {"launch_dbm": launch_dbm, "onward_dbm": onward_dbm(end, last.uid, light)}
        if drops:
            light = end(light, degree=drops[0].to_degree, from_degree=last.uid)
        found["rx_dbm"] = [float(light.pch_dbm.min()), float(light.pch_dbm.max())]
        known[key] = found
    return known[key] | {"rx_noise": receiver_noise(asked, *known[key]["rx_dbm"])}


def onward_dbm(roadm: Roadm, came_by: str, light: SpectralInformation) -> dict[str, float]:
    """The most power that a Roadm could give this light on each line that leaves it, as it only attenuates."""
    ways = (each for each in getattr(roadm, "roadm_paths", ()) if each.from_degree == came_by)
    losses = {
        each.to_degree: roadm.get_impairment("roadm-maxloss", light.frequency, came_by, each.to_degree)
        for each in ways
        if each.path_type == "express"
    }
    return {uid: float((light.pch_dbm - (0 if loss is None else loss)).min()) for uid, loss in losses.items()}


def receiver_noise(asked: PathRequest, weakest_dbm: float, strongest_dbm: float) -> float:
    """The noise that a receiver adds at these powers. It is huge if they are outside its range."""
    least, most = asked.rx_channel_power_min_dbm, asked.rx_channel_power_max_dbm
    if (least is not None and weakest_dbm < least) or (most is not None and strongest_dbm > most):
        return 10 ** (-_NOTHING_PASSES / 10)
    if not (details := asked.detailed_rx):
        return 0.0
    return 10 ** (-details["snr_trx_db_0.1nm"] / 10) + 10 ** (
        (30 - weakest_dbm - details["snr_prx_db_0.1nm"]) / 10
    )


def need_db(asked: PathRequest) -> float:
    """The GSNR in 0.1 nm that a mode needs. One with a detailed receiver states an error rate instead."""
    if not (details := asked.detailed_rx):
        return asked.required_osnr_db_01nm
    from scipy.special import erfcinv

    ratio = float(erfcinv(details["BER-threshold"] / details["k1"]) ** 2 / details["k2"])
    # GNPy 3.0.1 compares this ratio with decibels, so the stricter of the two readings is taken.
    return max(ratio, 10 * math.log10(ratio)) + 10 * math.log10(asked.baud_rate / 12.5e9)


def measure_lines(job: ProbeJob, part: int, parts: int) -> ProbeResult:
    from gnpy.topology.request import find_elements_common_range

    network, equipment = designed(job)
    services = [service(signal, equipment) for signal in job["signals"]]
    every = sorted(lines(network), key=lambda line: (-len(line), line[0].uid, line[1].uid))[part::parts]
    results: list[LineResult] = []
    for line in every:
        print("progress measuring")
        known: dict[object, SignalResult] = {}
        results.append(
            {
                "uids": [each.uid for each in line],
                "bands": [
                    [each["f_min"], each["f_max"]] for each in find_elements_common_range(line, equipment)
                ],
                "signals": [measure(line, asked, equipment, known) for asked in services],
            }
        )
    modes: list[ModeResult] = [
        {"baud_ghz": each.baud_rate / 1e9, "tx_osnr_db": each.tx_osnr, "need_db": need_db(each)}
        for each in services
    ]
    return {"lines": results, "modes": modes, "margin_db": equipment["SI"]["default"].sys_margins}


def main(job: str, part: str, parts: str, result: str) -> None:
    logging.disable(logging.CRITICAL)
    try:
        found = measure_lines(json.loads(Path(job).read_text(encoding="utf-8")), int(part), int(parts))
    except Exception as error:
        if isinstance(error, KeyError) and str(error.args[0]).endswith(".json"):
            sys.exit(f"an amplifier needs the file {error.args[0]}. Put it beside the equipment.")
        sys.exit(f"{type(error).__name__}: {' '.join(str(error).split())}")
    Path(result).write_text(json.dumps(found), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
