"""A lightpath's GSNR, less its penalties, meets its mode's need and the margin, and is as stated."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from spectrum_planner.model.optics import IMPAIRMENT_WORDS, PenaltyTable, Reception
from spectrum_planner.model.places import LitPath
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Lit, exceeds
from spectrum_planner.words import quoted

_ROUNDED = 0.0051  # A plan states decibels to two places.


class Received(NamedTuple):
    gsnr_db: float
    margin_db: float | None = None  # None if no mode says what is needed, or if it is beyond a limit,
    beyond: str = ""  # which this names.


def signal_faults(lit: Lit) -> Iterator[str]:
    given = lit.given
    if (signal := received(lit.case.scenario, given)) is None:
        return
    if signal.beyond:
        yield f"{signal.beyond} that {quoted(given.transceiver_mode)} can take"
    elif signal.margin_db is not None and signal.margin_db < -1e-8:
        short = f"{-signal.margin_db:.3g} dB short of what {quoted(given.transceiver_mode)} needs"
        yield f"its GSNR of {signal.gsnr_db:.2f} dB is {short}"
    for name, stated, true in (
        ("gsnr_db", given.gsnr_db, signal.gsnr_db),
        ("margin_db", given.margin_db, signal.margin_db),
    ):
        if stated is not None and true is not None and abs(stated - true) > _ROUNDED:
            yield f"its {name} is {true:.2f}, reported as {stated:g}"


def received(scenario: Scenario, given: LitPath) -> Received | None:
    """What arrives over a request's route. None if the scenario has no figures, or the route is unknown."""
    network, optics = scenario.network, scenario.optics
    if not optics.signals or not given.links or not given.route:
        return None
    if not (
        network.link_number.keys() >= set(given.links) and network.site_number.keys() >= set(given.route)
    ):
        return None
    links = [network.link_number[each] for each in given.links]
    sites = [network.site_number[each] for each in given.route]
    reception = optics.modes.get(given.transceiver_mode or "")
    if reception is None:
        has_own = not optics.signals[-1].baud_ghz
        return Received(_gsnr_db(scenario, Reception(-1), links, sites)) if has_own else None
    gsnr, penalties = _gsnr_db(scenario, reception, links, sites), 0.0
    passed = [*(optics.links[link] for link in links), *(optics.sites[site] for site in sites)]
    dispersion, pmd, pdl = zip(*passed)
    totals = (math.fsum(dispersion), math.hypot(*pmd), math.hypot(*pdl))
    for total, table, (name, unit) in zip(totals, reception.penalties, IMPAIRMENT_WORDS):
        if table and exceeds(total, table[-1][0]):
            return Received(gsnr, None, f"its {name} of {total:,.6g} {unit} is over the {table[-1][0]:,g}")
        penalties += _penalty(table, total)
    need = next(mode.min_gsnr_db or 0 for mode in scenario.modes if mode.name == given.transceiver_mode)
    return Received(gsnr, gsnr - penalties - need - scenario.margin_db)


def _gsnr_db(scenario: Scenario, reception: Reception, links: list[int], sites: list[int]) -> float:
    baud_ghz, of_links = scenario.optics.signals[reception.signal]
    noise = 0.0
    for link in links:
        own = 10 ** (-of_links[link] / 10)
        noise = min(1e100, noise + own + noise * own * baud_ghz / 12.5)
    if reception.site_noise:
        noise += reception.site_noise[sites[0]] + reception.site_noise[sites[-1]]
    return -10 * math.log10(max(noise + reception.tx_noise, 1e-100))


def _penalty(table: PenaltyTable, total: float) -> float:
    for (low, below), (high, above) in pairwise(table):
        if total <= high:
            return below + (above - below) * max(0.0, total - low) / (high - low)
    return table[-1][1] if table else 0.0
