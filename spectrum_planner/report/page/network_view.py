"""What the page needs to draw a ring or a mesh beside its spectrum."""

import numpy as np

from spectrum_planner.findings.findings import Findings
from spectrum_planner.model.documents import Document
from spectrum_planner.model.network import Network
from spectrum_planner.model.places import ROLES
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import Request
from spectrum_planner.report.layout import Layout
from spectrum_planner.report.purchase_words import state_in_words
from spectrum_planner.report.site_places import link_lines, site_places
from spectrum_planner.report.summary import measure, no_scarcity
from spectrum_planner.words import amount, counted, left_to_right, printable

_SIZE = 1_000  # Of the picture's longer side.


def network_view(findings: Findings, layout: Layout) -> Document:
    scenario, lane_of = findings.scenario, {link: lane for lane, link in enumerate(layout.lanes)}
    places = site_places(scenario) * (1, -1)
    places = (places - places.min(axis=0)) * _SIZE / (np.ptp(places, axis=0).max() or 1)
    bought = {link for upgrade in findings.purchases.bought for link in upgrade.links}
    return {
        "size": places.max(axis=0).round().tolist(),
        "sites": [
            [printable(site.name), *place] for site, place in zip(scenario.sites, places.round(1).tolist())
        ],
        "links": [
            {
                "id": link.id,
                "name": findings.links[at].name,
                "points": line.round(1).tolist(),
                "lane": lane_of.get(at),
                "dark": findings.links[at].is_dark,
                "bought": link.id in bought,
                "full": round(findings.links[at].full, 3),
                "lines": _about_link(findings, at),
            }
            for at, (link, line) in enumerate(zip(scenario.links, link_lines(scenario, places)))
        ],
    }


def routes_of(request: Request, given: Assignment, network: Network) -> Document:
    """A request's links in each role, its ends and its regenerators, all by number."""
    links = {
        role: [network.link_number[name] for path in given.in_role(role) for name in path.links]
        for role in ROLES
    }
    sites = {"ends": (request.source, request.target), "regenerators": given.regenerators}
    return links | {key: [network.site_number[name] for name in names] for key, names in sites.items()}


def _price(findings: Findings, number: int) -> str:
    if not any(findings.slot_prices):
        return f"none. {no_scarcity(findings)}"
    price = amount(round(findings.slot_prices[number], 4))
    unit = measure(findings)[0] if findings.carries_most else "profit"
    return f"one more slot is worth an estimated {price} in {unit}"


def _about_link(findings: Findings, number: int) -> list[str]:
    link, use = findings.scenario.links[number], findings.links[number]
    joint = "→" if findings.scenario.network.one_way[number] else "–"
    grid, purchases = findings.scenario.grid, findings.purchases
    fill = f"{use.full:.0%} in use; {counted(use.free, 'slot')} free, at most {use.widest_hole:,} together"
    parts = [(link.id, span.name) for span in findings.scenario.spans]
    lines = [
        left_to_right((link.source, link.target), f" {joint} ")
        + ("" if link.km is None else f", {amount(link.km)} km"),
        *[fill] * (not use.is_dark),
        *(
            state_in_words(findings, part)
            for part in parts
            if part in purchases.dark or part in purchases.newly_lit
        ),
        *[f"Risks: {', '.join(link.risks or ())}"] * bool(link.risks),
    ]
    if use.is_dark:
        return lines
    if findings.has_slot_prices:
        lines.append(f"Price: {_price(findings, number)}")
    return [
        *lines,
        f"The strip shows its spectrum, from {grid.thz(0)} to {grid.thz(findings.scenario.slots)} THz",
    ]
