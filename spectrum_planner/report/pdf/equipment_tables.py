"""What is typed into the equipment, and what must be ordered: the trunks, the channels and the transceivers."""

from collections import defaultdict
from typing import NamedTuple

from spectrum_planner.findings.changes import lightpath_fates
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.naming import route_name
from spectrum_planner.findings.transceivers import Stock
from spectrum_planner.model.places import PROTECTION, LitPath
from spectrum_planner.model.places import Block as SlotBlock
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.trunks import TrunkLoad
from spectrum_planner.report.columns import Column, tabulated
from spectrum_planner.report.pdf.blocks import Block, column_section, heading, table
from spectrum_planner.report.summary import frequency
from spectrum_planner.report.trunk_words import percent_fill
from spectrum_planner.words import amount, counted

_MOST_CARRIERS = 2  # Of a block with more, the list gives the first and the spacing.


class _Channel(NamedTuple):
    given: Assignment
    path: LitPath
    block: SlotBlock


def trunks(findings: Findings) -> list[Block]:
    network, loads = findings.scenario.network, list(findings.trunks.values())
    is_protected = any(load.trunk.in_role(PROTECTION) for load in loads)
    switches = any(len(given.trunks) > 1 for _, given in findings.pairs)

    def clients(load: TrunkLoad) -> str:
        return ", ".join(each.id + "*" * (len(each.trunks) > 1) for each in load.clients)

    columns: list[Column[TrunkLoad]] = [
        Column("Trunk", "l", lambda load: load.trunk.id),
        Column("Route", "l", lambda load: route_name(network, load.trunk.route, load.trunk.links)),
        Column("Mode", "l", lambda load: load.trunk.transceiver_mode or ""),
        Column("Protection", "l", lambda load: load.trunk.protection, is_protected),
        Column("Gb/s", "r", lambda load: f"{amount(load.gbps)} of {amount(load.trunk.gbps or 0)}"),
        Column("Fill", "r", lambda load: percent_fill(load.fill)),
        Column("Change", "l", lambda load: load.trunk.change or "", findings.has_live_requests),
        Column("Clients", "l", clients),
    ]
    subtitle = "Each is one carrier that its clients share. The channel list has its frequency."
    subtitle += " A client with a * rides further trunks." * switches
    return column_section("Trunks", subtitle, columns, loads)


def channel_list(findings: Findings) -> list[Block]:
    """A row for each block of each lightpath, in the order of the requests."""
    scenario, network, grid = findings.scenario, findings.scenario.network, findings.scenario.grid
    pairs = findings.carriers.pairs
    paths = [(given, path) for _, given in pairs for path in given.paths]
    channels = [_Channel(given, path, block) for given, path in paths for block in path.blocks]
    carrier_slots = {mode.name: mode.slots for mode in scenario.modes}

    def carriers(each: _Channel) -> range:
        """The first slot of each."""
        width = carrier_slots.get(each.path.transceiver_mode or "", each.block.slots)
        return range(each.block.first_slot, each.block.end, width)

    def mode(each: _Channel) -> str:
        count = len(carriers(each))
        return f"{count} × " * (count > 1) + (each.path.transceiver_mode or "")

    def centre(first_slot: int, slots: int) -> str:
        return frequency(grid.thz(first_slot + slots / 2))

    def carrier_centres(each: _Channel) -> str:
        firsts = carriers(each)
        if len(firsts) > _MOST_CARRIERS:
            return f"{centre(firsts.start, firsts.step)}, every {firsts.step * grid.slot_ghz:g} GHz"
        return ", ".join(centre(first, firsts.step) for first in firsts) * (len(firsts) > 1)

    def links(each: _Channel) -> list[int]:
        return [network.link_number[name] for name in each.path.links]

    def margin(each: _Channel) -> str:
        return "" if each.path.margin_db is None else f"{each.path.margin_db:.2f}"

    fates = lightpath_fates(findings.carriers.plan, findings.earlier)
    is_protected = any(request.is_protected for request, _ in pairs)
    columns: list[Column[_Channel]] = [
        Column(findings.carrier_noun.capitalize(), "l", lambda each: each.given.id),
        Column("Role", "l", lambda each: each.path.role, is_protected),
        Column("Route", "l", lambda each: route_name(network, each.path.route, each.path.links)),
        Column("Mode", "l", mode, bool(findings.gbps)),
        Column("THz", "r", lambda each: centre(each.block.first_slot, each.block.slots)),
        Column("GHz", "r", lambda each: f"{each.block.slots * grid.slot_ghz:g}"),
        Column("Carriers (THz)", "l", carrier_centres, any(len(carriers(each)) > 1 for each in channels)),
        Column("Margin (dB)", "r", margin, bool(findings.margins)),
        Column("km", "r", lambda each: f"{network.km_along(links(each)) or 0:,.1f}", network.has_km),
        Column("ms", "r", lambda each: f"{network.ms_along(links(each)) or 0:.2f}", network.has_ms),
        Column("Change", "l", lambda each: fates[each.given.id, each.path] or "", findings.has_live_requests),
    ]
    counts = f"{counted(len(paths), 'lightpath')} for {counted(findings.plan.served, 'request')}."
    subtitle = f"{counts} THz and GHz are a block's centre and width."
    if any(given.regenerators for _, given in pairs):
        subtitle += " Two lightpaths in one role meet at a regenerator."
    return column_section("Channel list", subtitle, columns, channels)


def transceivers(findings: Findings) -> list[Block]:
    """The totals of each mode, and then each site's."""
    if not (stocks := findings.transceivers):
        return []
    by_mode = defaultdict(list)
    for stock in stocks:
        by_mode[stock.mode].append(stock)
    totals = [
        _total(mode.name, by_mode[mode.name]) for mode in findings.scenario.modes if mode.name in by_mode
    ]
    totals += [_total("All modes", stocks)] * (len(totals) > 1)
    columns: list[Column[Stock]] = [
        Column("Mode", "l", lambda each: each.mode),
        Column("Count", "r", lambda each: f"{each.count:,}"),
        Column(
            "In regenerators",
            "r",
            lambda each: f"{each.regenerating:,}",
            any(each.regenerating for each in stocks),
        ),
        Column("New", "r", lambda each: f"{each.new:,}", findings.has_live_requests),
        Column("Cost", "r", lambda each: amount(each.cost), any(each.cost for each in stocks)),
    ]
    site: Column[Stock] = Column("Site", "l", lambda each: each.site)
    subtitle = "A carrier needs one at each end of each lightpath."
    title, by_site = column_section("Transceivers", subtitle, [site, *columns], stocks)
    return [title, heading("By mode"), table(*tabulated(columns, totals)), heading("By site"), by_site]


def _total(name: str, stocks: list[Stock]) -> Stock:
    _, _, *figures = zip(*stocks)
    return Stock("", name, *map(sum, figures))
