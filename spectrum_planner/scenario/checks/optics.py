"""Gather what decides signal quality: the links' own GSNR, or what `import-gnpy` measured."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from spectrum_planner import limits
from spectrum_planner.errors import Faults, warn
from spectrum_planner.model.documents import Document, Json
from spectrum_planner.model.network import Network
from spectrum_planner.model.optics import IMPAIRMENTS, Optics, PenaltyTable, Reception, Signal
from spectrum_planner.model.rows import Mode
from spectrum_planner.tables.reader import Row
from spectrum_planner.words import listed, quoted

_NONE = (0.0, 0.0, 0.0)


def read_optics(
    measured: Json,
    network: Network,
    modes: Sequence[Mode],
    link_rows: Sequence[Row],
    origin: str,
    faults: Faults,
) -> Optics:
    """A mode with `min_gsnr_db` is judged by what GNPy measured for it, or else by the links' `gsnr_db`."""
    judged = [mode for mode in modes if mode.min_gsnr_db is not None]
    optics = Optics([], {}, [_NONE] * len(network.links), [_NONE] * len(network.sites))
    try:
        if measured and any(mode.name in measured["modes"] for mode in judged):
            if unknown := [link.id for link in network.links if link.id not in measured["links"]]:
                what = f"GNPy has not measured the links {listed(unknown)}. Add them to its network, and import again."
                faults.add(origin, what, column="links")
                return optics
            optics = _measured(measured, network, judged)
    except (AttributeError, IndexError, KeyError, TypeError, ValueError):
        faults.add(origin, "this is not what import-gnpy writes. Import again.", column="gnpy")
        return optics
    plain = [mode for mode in judged if mode.name not in optics.modes]
    own = tuple(link.gsnr_db for link in network.links if link.gsnr_db is not None)
    if own and optics.modes and not plain:
        warn(f"{origin}: the links' gsnr_db is not used, since GNPy has measured them for every mode.")
    if len(own) == len(network.links):
        receptions = {mode.name: Reception(len(optics.signals)) for mode in plain}
        return optics._replace(
            signals=[*optics.signals, Signal(0, own)], modes={**optics.modes, **receptions}
        )
    if plain and not own and all(mode.reach_km for mode in plain):
        warn(
            f"{origin}: min_gsnr_db is not used for {listed(mode.name for mode in plain)}, since no link has gsnr_db."
        )
    elif plain and not own:
        what = f"the mode {quoted(plain[0].name)} has min_gsnr_db, but no link has gsnr_db. Add that to a links table."
        faults.add(origin, what, column="modes")
    for row in link_rows if plain and own else ():
        if not row.has("gsnr_db"):
            row.fault(
                "gsnr_db",
                f"is empty, and the min_gsnr_db of {quoted(plain[0].name)} depends on it. Fill it in.",
            )
    return optics


def _measured(measured: Document, network: Network, modes: Sequence[Mode]) -> Optics:
    """Raises one of Python's own errors if the document has been damaged."""
    sites = [site.name for site in network.sites]
    signals = [
        Signal(
            _figures([each["baud_ghz"]])[0],
            _figures((each["gsnr_db"][link.id] for link in network.links), -100),
        )
        for each in measured["signals"]
    ]
    if len(signals) > limits.SIGNALS:
        raise ValueError
    receptions = {
        mode.name: Reception(
            range(len(signals)).index(each["signal"]),
            _noises([each["tx_osnr_db"]])[0],
            _noises(each["site_osnr_db"].get(site, each["add_drop_osnr_db"]) for site in sites),
            tuple(_table(each["penalties"], name) for name in IMPAIRMENTS),
        )
        for mode in modes
        if (each := measured["modes"].get(mode.name))
    }
    links = [_three(measured["links"][link.id]) for link in network.links]
    return Optics(signals, receptions, links, [_three(measured["sites"].get(site, _NONE)) for site in sites])


def _figures(values: Iterable[Json], least: float = 0, most: float = 1e9) -> tuple[float, ...]:
    figures = tuple(map(float, values))
    if not all(math.isfinite(each) and least <= each <= most for each in figures):
        raise ValueError
    return figures


def _three(values: Iterable[Json]) -> tuple[float, ...]:
    dispersion, pmd, pdl = _figures(values)
    return dispersion, pmd, pdl


def _noises(decibels: Iterable[Json]) -> tuple[float, ...]:
    return tuple(10 ** (-each / 10) for each in _figures(decibels, -100))


def _table(penalties: Mapping[str, Json], name: str) -> PenaltyTable:
    table = tuple((up_to, penalty) for up_to, penalty in map(_figures, penalties.get(name, ())))
    if any(one[0] >= other[0] or one[1] > other[1] for one, other in pairwise(table)):
        raise ValueError
    return table
