"""Have the real GNPy measure every link, and turn its figures into what a scenario stores.

Wherever figures differ, by direction, by channel or by a service's power, the worst is kept.
"""

import json
import math
import os
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from spectrum_planner import limits
from spectrum_planner.errors import InputError, warn
from spectrum_planner.formats.gnpy.bands import Ranges
from spectrum_planner.formats.gnpy.equipment import Signal, rising_penalties
from spectrum_planner.formats.gnpy.probe_results import LineResult, ProbeResult, RoadmFigures, SignalResult
from spectrum_planner.formats.gnpy.program import interpreter_of, run
from spectrum_planner.formats.gnpy.sources import Sources
from spectrum_planner.formats.gnpy.topology import Topology
from spectrum_planner.model.documents import Document
from spectrum_planner.words import listed

_LINKS_A_PROCESS, _MOST_PROCESSES = 15, 4
_NO_NOISE_DB = 300
_UNNOTICED_DB = 0.02


class Gnpy(NamedTuple):
    """How to run GNPy."""

    program: Path
    timeout: float  # For how many seconds it may stay silent.
    on_progress: Callable[[float], None] | None = None  # Called with the part that is done.


class Measurements:
    """What GNPy found on each link. `signals` has the powers at which services send each one."""

    def __init__(
        self,
        gnpy: Gnpy,
        sources: Sources,
        topology: Topology,
        signals: Mapping[Signal, Sequence[Mapping[str, float]]],
    ) -> None:
        self._topology, self._signals = topology, list(signals)
        self._probes = [(signal, power) for signal, powers in signals.items() for power in powers]
        parts = _probe(
            gnpy,
            sources,
            [{**signal.service(), **power} for signal, power in self._probes],
            len(topology.links),
        )
        self._modes, self.margin_db = parts[0]["modes"], parts[0]["margin_db"]
        self._weak_sites: set[str] = set()
        self._lines: dict[str, list[LineResult]] = defaultdict(list)
        for line in (line for part in parts for line in part["lines"]):
            if link := topology.link_along(line["uids"]):
                self._lines[link].append(line)
        if missed := [link.id for link in topology.links if link.id not in self._lines]:
            raise InputError(
                f"GNPy's network lacks the links {listed(missed)}. Check them, or import with --estimate."
            )

    def passbands(self) -> dict[str, list[Ranges]]:
        """For each link and direction, the ranges in Hz that all its amplifiers pass."""
        return {link: [line["bands"] for line in lines] for link, lines in self._lines.items()}

    def hop_uids(self) -> dict[str, list[str]]:
        """An element of each link as GNPy designs it, from its source and back."""
        hop_uids = {}
        for link in self._topology.links:
            by_start = {
                self._topology.site_of[line["uids"][0]]: line["uids"][1:-1] for line in self._lines[link.id]
            }
            hop_uids[link.id] = [next(iter(by_start.get(end, ())), "") for end in (link.source, link.target)]
        return hop_uids

    def need_db(self, signal: Signal) -> float:
        return round(self._modes[self._numbers(signal)[0]]["need_db"], 4)

    def measured(self) -> Document:
        """The section `gnpy.measured` of a scenario."""
        links: dict[str, list[float]] = {link: [0, 0, 0] for link in self._lines}
        sites: dict[str, list[float]] = defaultdict(lambda: [0, 0, 0])
        is_reversed = False  # Whether some link has negative dispersion.
        for link, line, found in self._findings(range(len(self._probes))):
            is_reversed |= min(found["dispersion"]) < 0
            _raise_to(links[link], max(map(abs, found["dispersion"])), found["pmd"], found["pdl"])
            for site, roadm in self._ends(line, found):
                _raise_to(sites[site], 0, roadm["pmd"], roadm["pdl"])
        signals: list[Document] = []
        modes = {}
        for signal in self._signals:
            own = self._noise_of(signal)
            signals += [own] * (own not in signals)
            penalties = {name: rising_penalties(table, is_reversed) for name, table in signal.penalties}
            modes[signal.name] = {
                "signal": signals.index(own),
                **self._ends_of(signal),
                "penalties": penalties,
            }
        if self._weak_sites:
            warn(
                f"light that passes through {listed(sorted(self._weak_sites))} is too weak for the Roadm's target. "
                "The links that leave there count as that much worse, also for light that is added there."
            )
        if len(signals) > limits.SIGNALS:
            raise InputError(
                f"the equipment has over {limits.SIGNALS} distinct signals. Import with services that name fewer."
            )
        return {
            "links": links,
            "sites": {site: each for site, each in sites.items() if any(each)},
            "signals": signals,
            "modes": modes,
        }

    def _numbers(self, signal: Signal) -> list[int]:
        return [at for at, (each, _) in enumerate(self._probes) if each == signal]

    def _findings(self, probes: Sequence[int]) -> list[tuple[str, LineResult, SignalResult]]:
        """(link, line, what was found) wherever one of these probes got through."""
        every = (
            (link, line, line["signals"][at])
            for link, lines in self._lines.items()
            for line in lines
            for at in probes
        )
        return [each for each in every if "start" in each[2]]

    def _ends(self, line: LineResult, found: SignalResult) -> list[tuple[str, RoadmFigures]]:
        site_of = self._topology.site_of
        return [(site_of[line["uids"][0]], found["start"]), (site_of[line["uids"][-1]], found["end"])]

    def _noise_of(self, signal: Signal) -> Document:
        probes = self._numbers(signal)
        short_db = {at: self._shortfalls(at) for at in probes}
        gsnr_db = {
            link: _decibels(
                max(
                    10 ** ((short_db[at].get(line["uids"][1], 0) - line["signals"][at]["gsnr_db"]) / 10)
                    + (line["signals"][at]["start"]["express"] if "start" in line["signals"][at] else 0)
                    for line in lines
                    for at in probes
                )
            )
            for link, lines in sorted(self._lines.items())
        }
        return {"baud_ghz": self._modes[probes[0]]["baud_ghz"], "gsnr_db": gsnr_db}

    def _shortfalls(self, probe: int) -> dict[str, float]:
        """By a line's first element: how many dB weaker than added light some express light enters it.

        Amplifiers keep their gain, so that costs at most as many dB of GSNR, and may leave the next line short too.
        """
        lines = {line["uids"][1]: (line["uids"], found) for _, line, found in self._findings([probe])}
        short_db = dict.fromkeys(lines, 0.0)
        for _ in self._topology.sites:
            before = dict(short_db)
            for first, (uids, found) in lines.items():
                for onward, dbm in found["onward_dbm"].items():
                    if onward in lines and lines[onward][0][-1] != uids[0]:
                        lack = lines[onward][1]["launch_dbm"] - dbm + before[first]
                        short_db[onward] = max(short_db[onward], lack if lack > _UNNOTICED_DB else 0)
            if short_db == before:
                break
        self._weak_sites |= {self._topology.site_of[lines[each][0][0]] for each, db in short_db.items() if db}
        return short_db

    def _ends_of(self, signal: Signal) -> Document:
        """The noise of the transmitter, and of adding or dropping at a site: the usual one, and the exceptions."""
        noise: dict[str, float] = defaultdict(float)
        for _, line, found in self._findings(self._numbers(signal)):
            (start, leaving), (end, arriving) = self._ends(line, found)
            noise[start] = max(noise[start], leaving["add"])
            noise[end] = max(noise[end], arriving["drop"] + found["rx_noise"])
        osnr_db = {site: _decibels(each) for site, each in sorted(noise.items())}
        usual = next(iter(Counter(osnr_db.values()).most_common(1)), (_NO_NOISE_DB,))[0]
        return {
            "tx_osnr_db": self._modes[self._numbers(signal)[0]]["tx_osnr_db"] or _NO_NOISE_DB,
            "add_drop_osnr_db": usual,
            "site_osnr_db": {site: each for site, each in osnr_db.items() if each != usual},
        }


def _decibels(noise: float) -> float:
    """Rounded down, to stay on the safe side."""
    return max(-99, math.floor(-1e5 * math.log10(noise) + 1e-6) / 1e4) if noise > 1e-30 else _NO_NOISE_DB


def _raise_to(worst: list[float], *figures: float) -> None:
    worst[:] = (max(old, float(f"{new:.9g}")) for old, new in zip(worst, figures))


def _probe(
    gnpy: Gnpy, sources: Sources, signals: list[dict[str, str | float]], links: int
) -> list[ProbeResult]:
    """Run the probe, in several processes for a large network, and return the result of each."""
    python, script = str(interpreter_of(gnpy.program)), str(Path(__file__).with_name("probe.py"))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    parts, steps = max(1, min(cores, _MOST_PROCESSES, links // _LINKS_A_PROCESS)), []

    def on_line(line: str) -> bool:
        if is_progress := line.startswith("progress "):
            steps.append(line)
            if gnpy.on_progress:
                gnpy.on_progress(len(steps) / (2 * links + parts))
        return is_progress

    with tempfile.TemporaryDirectory() as name:
        job, results = Path(name, "job.json"), [Path(name, f"result-{part}.json") for part in range(parts)]
        job.write_text(
            json.dumps({**sources.stage(Path(name))._asdict(), "signals": signals}), encoding="ascii"
        )
        # With -I, the files beside the script cannot hide any of GNPy's.
        commands = [
            [python, "-I", "-u", script, str(job), str(part), str(parts), str(results[part])]
            for part in range(parts)
        ]
        for finished, result in zip(run(commands, gnpy.timeout, on_line), results):
            if finished.code or not result.is_file():
                raise InputError(
                    f"GNPy failed to measure {sources.files[0]}: {finished.reason}",
                    "Nothing is written. Mend that, or import with --estimate. This is tested with GNPy 3.0.1.",
                )
        return [json.loads(result.read_text(encoding="utf-8")) for result in results]
