"""A GNPy network, with its services and equipment, as a scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from spectrum_planner.errors import Faults, warn
from spectrum_planner.formats.gnpy.bands import BandPlan, band_plan
from spectrum_planner.formats.gnpy.equipment import Equipment, Signal
from spectrum_planner.formats.gnpy.measuring import Gnpy, Measurements
from spectrum_planner.formats.gnpy.services import Services
from spectrum_planner.formats.gnpy.sources import Sources
from spectrum_planner.formats.gnpy.topology import read_topology
from spectrum_planner.model.documents import Document
from spectrum_planner.model.rows import Mode
from spectrum_planner.scenario.checking import checked_contents
from spectrum_planner.scenario.scenario import Scenario, scenario_of
from spectrum_planner.words import listed

_ESTIMATED = (
    "GNPy has not measured the links, so each mode's reach_km is a rough estimate from its OSNR, and GNPy may "
    "block some of a plan. To have them measured, install GNPy and name its gnpy-path-request with --gnpy."
)


def import_gnpy(
    network: Path,
    services: Path | None = None,
    equipment: Sequence[Path] = (),
    gnpy: Gnpy | None = None,
    sim_params: Path | None = None,
) -> Scenario:
    """Read GNPy's files into a checked scenario, which keeps in `gnpy` what planning and the export need.

    With `gnpy` the links are measured. Otherwise the reach and the bands are estimated from the equipment.
    """
    sources = Sources(network, services, equipment, sim_params)
    topology, document = read_topology(sources.network), sources.services()
    library = Equipment(sources.equipment)
    read = document and Services(document, topology, library)
    signals: Mapping[Signal, Sequence[dict[str, float]]] = (read and read.signals) or {
        each: [{}] for each in library.every_signal()
    }
    measurements = Measurements(gnpy, sources, topology, signals) if gnpy and sources.equipment else None
    estimated = {link.id: library.passbands(topology.amplifiers[link.id]) for link in topology.links}
    bands = band_plan(measurements.passbands() if measurements else estimated)
    saved: Document = {
        "sites": topology.uids,
        "links": measurements.hop_uids() if measurements else topology.hop_uids,
    }
    if read:
        saved |= {"services": read.saved, "pinned": read.live}
    if sources.equipment:
        saved["modes"] = {signal.name: signal.service() for signal in signals}
        saved["equipment"] = [str(path.resolve()) for path in sources.equipment_files]
    if measurements:
        saved["measured"] = measurements.measured()
    elif signals:
        warn(_ESTIMATED)
    elif bands_unknown := [link for link, named in topology.amplifiers.items() if named]:
        warn(
            f"without --equipment, the amplifiers of {listed(bands_unknown, 3)} are taken to pass the usual C band."
        )
    keys = {
        "name": network.stem,
        **vars(bands.grid),
        "margin_db": measurements.margin_db if measurements else 0,
        "bands": bands.bands,
        "sites": topology.sites,
        "links": [replace(link, bands=bands.of_link.get(link.id)) for link in topology.links],
        "modes": [_mode(signal, bands, measurements) for signal in signals],
        "requests": read.requests if read else [],
        "reserved": [*(read.reserved(bands.grid) if read else ()), *bands.unusable],
        "gnpy": saved,
    }
    return scenario_of(checked_contents(keys, str(network), Faults(), sources.files))


def _mode(signal: Signal, bands: BandPlan, measurements: Measurements | None) -> Mode:
    mode = Mode(signal.name, signal.gbps, signal.slots, signal.reach_km)
    if measurements:
        mode = replace(mode, reach_km=None, min_gsnr_db=measurements.need_db(signal))
    if not signal.centres:
        return mode
    half, grid = signal.slots * bands.grid.slot_ghz * 1e9 / 2, bands.grid
    low, high = round((signal.centres[0] - half) / 1e12, 6), round((signal.centres[1] + half) / 1e12, 6)
    return replace(
        mode,
        bands=bands.overlapping(low, high),
        low_thz=low if low > grid.thz(0) else None,
        high_thz=high if high < grid.thz(grid.slots) else None,
    )
