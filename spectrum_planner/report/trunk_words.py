"""Trunks and their clients in words, shared by the terminal, the PDF and the page."""

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.trunks import grooming_saving, switching_sites
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.trunks import TrunkLoad
from spectrum_planner.words import amount, counted, listed


def grooming_lines(findings: Findings) -> list[str]:
    """What the trunks carry, and what grooming further requests would save."""
    return [*_trunk_lines(findings), *_saving_lines(findings)]


def percent_fill(fill: float) -> str:
    """Only a trunk with no room is called 100% full, and only an empty one 0%."""
    return f"{min(0.99, max(0.01, fill)) if 0 < fill < 1 else fill:.0%}"


def load_in_words(load: TrunkLoad) -> str:
    rates = f"{amount(load.gbps)} of {amount(load.trunk.gbps or 0)} Gb/s"
    return f"{rates} ({percent_fill(load.fill)}) for {counted(len(load.clients), 'client')}"


def chain_in_words(findings: Findings, client: Assignment) -> str:
    sites = switching_sites(client, findings.trunks)
    changes = f", changing at {', '.join(sites)}" * bool(sites)
    return f"on the trunk{'s' * bool(sites)} {', '.join(client.trunks)}{changes}"


def _trunk_lines(findings: Findings) -> list[str]:
    if not (loads := findings.trunks.values()):
        return []
    fill = sum(load.gbps for load in loads) / sum(load.trunk.gbps or 0 for load in loads)
    clients = [given for _, given in findings.pairs if given.trunks]
    line = f"Trunks: {len(loads):,} for {counted(len(clients), 'client')}, {percent_fill(fill)} full."
    if changing := [given for given in clients if len(given.trunks) > 1]:
        sites = {site for given in changing for site in switching_sites(given, findings.trunks)}
        line += f" Clients that change trunks: {len(changing):,}, at {counted(len(sites), 'site')}."
    empty = [load.trunk.id for load in loads if not load.clients]
    return [line, *[f"Lit, but empty: {listed(empty, 5)}."] * bool(empty)]


def _saving_lines(findings: Findings) -> list[str]:
    if findings.plan.objective not in ("profit", "cost"):
        return []
    saving = grooming_saving(findings.scenario, findings.pairs)
    if not saving.transceivers:
        return []
    cost = f", which cost {amount(saving.cost)}" * bool(saving.cost)
    return [
        f"Grooming could save at least {saving.transceivers:,} transceivers{cost}: {listed(saving.requests, 2)} "
        f"would fit in {saving.carriers:,} of their {len(saving.requests):,} carriers. Set groom for them."
    ]
