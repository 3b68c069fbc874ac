"""A GNPy network, with its services and equipment, as a scenario."""

from pathlib import Path

from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.formats.gnpy.entry import Entry, open_json
from spectrum_planner.formats.gnpy.equipment import Equipment
from spectrum_planner.formats.gnpy.services import Services
from spectrum_planner.formats.gnpy.topology import read_topology
from spectrum_planner.formats.gnpy.workbook import has_services, workbook_network, workbook_services
from spectrum_planner.formats.text import read_bytes
from spectrum_planner.formats.workbooks import Workbook, is_workbook
from spectrum_planner.model.documents import Document
from spectrum_planner.model.grid import Grid
from spectrum_planner.scenario.checking import checked_contents
from spectrum_planner.scenario.scenario import Scenario, scenario_of

BAND = Grid(slots=384, slot_ghz=12.5, start_thz=191.3)
_USUAL_EQUIPMENT = "eqpt_config.json"


def import_gnpy(network: Path, services: Path | None = None, equipment: Path | None = None) -> Scenario:
    """Read GNPy's files into a checked scenario, which keeps in `gnpy` what the export will need."""
    data = read_bytes(network)
    book = Workbook(data, str(network)) if is_workbook(data) else None
    topology = read_topology(
        workbook_network(book) if book else open_json(data, str(network), "elements", "a GNPy network")
    )
    document = (
        _open_services(services)
        if services
        else workbook_services(book)
        if book and has_services(book)
        else None
    )
    if document and not document.rows("path-request"):
        document = None
    if document and equipment is None:
        equipment = _equipment_beside(services or network, network, needed=services is not None)
    keys: Document = {
        "name": network.stem,
        "sites": topology.sites,
        "links": topology.links,
        "requests": [],
    }
    keys["gnpy"] = {"sites": topology.uids, "links": topology.markers}
    if equipment:
        library = Equipment(
            open_json(read_bytes(equipment), str(equipment), "Transceiver", "GNPy's equipment")
        )
        signals = library.every_signal()
        if document:
            read = Services(document, topology, library, BAND)
            signals = list(read.signals) or signals
            keys |= {"requests": read.requests, "reserved": read.reserved}
            keys["gnpy"] |= {"services": read.kept, "pinned": read.pinned}
        keys["modes"] = [signal.row() for signal in signals]
        keys["gnpy"]["modes"] = {
            each.name: {"trx_type": each.trx_type, "trx_mode": each.trx_mode, "spacing": each.spacing}
            for each in signals
        }
        warn(
            "GNPy has no reach table, so each mode's reach_km is a rough estimate from its OSNR. Check the modes."
        )
    files = [path for path in (network, services, equipment) if path]
    return scenario_of(checked_contents(keys | vars(BAND), str(network), Faults(), files))


def _open_services(path: Path) -> Entry:
    data = read_bytes(path)
    if is_workbook(data):
        return workbook_services(Workbook(data, str(path)))
    return open_json(data, str(path), "path-request", "a file of GNPy services")


def _equipment_beside(services: Path, network: Path, needed: bool) -> Path | None:
    for path in (services.with_name(_USUAL_EQUIPMENT), network.with_name(_USUAL_EQUIPMENT)):
        if path.is_file():
            warn(f"no equipment was named, so {path} is used.")
            return path
    remedy = f"Name it with --equipment; GNPy's own is {_USUAL_EQUIPMENT} in the folder that gnpy-example-data prints."
    if needed:
        raise InputError(f"{services}: services need the equipment library. {remedy}")
    warn(f"{network}: the Service sheet is not imported without the equipment library. {remedy}")
    return None
