"""What goes down when one link, site or shared risk fails."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from spectrum_planner.findings.reserved import reserved_channels
from spectrum_planner.findings.sharing import SharedProtection
from spectrum_planner.model.places import ROLES
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Link
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import dark_links

LINK, SITE, RISK = KINDS = ("link", "site", "risk")
_Cut = tuple[str, str]  # Its kind and its name.


class Failure(NamedTuple):
    kind: str
    name: str
    lost: list[str]  # The ids of the requests that go down.
    profit: float  # What those earn.
    ending: int  # Those of them that end at the failed site, which nothing could save.
    saved: int  # The requests that it hits, and that their other route carries.
    gbps: float  # What the lost requests carry. One that is sized in slots has no rate.
    reserved: list[str]  # The reserved channels that it hits.
    backups: list[str]  # The requests whose shared protection it lights.


def failures(scenario: Scenario, plan: Plan, groomed: Plan | None = None) -> list[Failure]:
    """One for each lit link, site and risk, the worst first. A request goes down if every route of it is hit.

    If `plan` has the carriers of a `groomed` one, its clients count and not its trunks. A client goes down if any
    trunk of its chain does.
    """
    cuts_of = {link.id: _cuts(link) for link in scenario.links}
    dark = dark_links(scenario)
    lit_links = [link for number, link in enumerate(scenario.links) if number not in dark]
    lost: dict[_Cut, list[Assignment]] = {(LINK, link.id): [] for link in lit_links}
    lost |= {(SITE, site.name): [] for site in scenario.sites}
    lost |= {(RISK, name): [] for link in lit_links for name in link.risks or ()}
    saved: dict[_Cut, list[str]] = defaultdict(list)
    sharing, called = SharedProtection(scenario, plan), defaultdict[_Cut, list[Assignment]](list)
    for given in (each for each in plan.assignments if each.blocks):
        routes = [
            {cut for path in paths for link in path.links for cut in cuts_of[link]}
            for paths in filter(None, map(given.in_role, ROLES))
        ]
        for cut in set.union(*routes):
            if all(cut in route for route in routes):
                lost[cut].append(given)
            elif given.id in sharing.places and cut in routes[0]:
                called[cut].append(given)
            else:
                saved[cut].append(given.id)
    lit = {cut: _lit(its, sharing) for cut, its in called.items()}
    for cut, names in lit.items():
        lost[cut] += [given for given in called[cut] if given.id not in names]
        saved[cut] += names
    if groomed and groomed.trunks:
        lost, saved = _of_clients(groomed, lost, saved)
    reserved: dict[_Cut, list[str]] = defaultdict(list)
    for channel in (each for each in reserved_channels(scenario) if not each.is_everywhere):
        for cut in {cut for link in channel.links for cut in cuts_of[scenario.links[link].id]}:
            reserved[cut].append(channel.name)
    found = [
        _failure(cut, down, len(saved[cut]), reserved[cut], lit.get(cut, [])) for cut, down in lost.items()
    ]
    has_profit = not plan.carries_most
    return sorted(
        found, key=lambda each: (-each.profit * has_profit, -each.gbps, -len(each.lost), -len(each.reserved))
    )


def _of_clients(
    plan: Plan, lost: dict[_Cut, list[Assignment]], saved: dict[_Cut, list[str]]
) -> tuple[dict[_Cut, list[Assignment]], dict[_Cut, list[str]]]:
    """The requests that are lost and saved, from the carriers that are."""
    rows = defaultdict(list)  # Of the requests that each carrier holds.
    for row, given in enumerate(plan.assignments):
        for name in given.trunks or (given.id,):
            rows[name].append(row)
    down = {cut: {row for each in carriers for row in rows[each.id]} for cut, carriers in lost.items()}
    hit = {cut: {row for name in saved[cut] for row in rows[name]} for cut in lost}
    return (
        {cut: [plan.assignments[row] for row in sorted(down[cut])] for cut in lost},
        {cut: [plan.assignments[row].id for row in hit[cut] - down[cut]] for cut in lost},
    )


def failed_links(scenario: Scenario) -> dict[_Cut, frozenset[int]]:
    """The numbers of the links that each failure takes down, by its kind and name."""
    down = defaultdict(set)
    for number, link in enumerate(scenario.links):
        for cut in _cuts(link):
            down[cut].add(number)
    return {cut: frozenset(links) for cut, links in down.items()}


def _cuts(link: Link) -> list[_Cut]:
    """The failures that take a link down."""
    risks = ((RISK, name) for name in link.risks or ())
    return [(LINK, link.id), (SITE, link.source), (SITE, link.target), *risks]


def _lit(called: list[Assignment], sharing: SharedProtection) -> list[str]:
    """Sharers that are not disjoint by node may be hit by one site. The most profitable then gets the slots."""
    lit: set[str] = set()
    for given in sorted(called, key=lambda each: -each.profit):
        if lit.isdisjoint(sharing.sharers[given.id]):
            lit.add(given.id)
    return [given.id for given in called if given.id in lit]


def _failure(
    cut: _Cut, down: list[Assignment], saved: int, reserved: list[str], backups: list[str]
) -> Failure:
    ending = sum(cut[0] == SITE and cut[1] in (given.route[0], given.route[-1]) for given in down)
    profit, gbps = _total(given.profit for given in down), _total(given.gbps or 0 for given in down)
    return Failure(*cut, [given.id for given in down], profit, ending, saved, gbps, reserved, backups)


def _total(figures: Iterable[float]) -> float:
    total = float(f"{math.fsum(figures):.15g}")
    return int(total) if total.is_integer() else total
