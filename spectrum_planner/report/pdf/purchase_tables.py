"""The upgrades that a plan owns, and those that each plan of a comparison buys."""

from collections.abc import Sequence

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.purchases import Purchase
from spectrum_planner.model.rows import Upgrade
from spectrum_planner.report.columns import Column
from spectrum_planner.report.pdf.blocks import Block, column_section, table_section
from spectrum_planner.report.purchase_words import what_it_lights
from spectrum_planner.words import amount, counted, first_few

_MOST_NAMED = 20


def purchases(findings: Findings) -> list[Block]:
    scenario, found = findings.offered, findings.purchases

    def gbps(each: Purchase) -> str:
        loads = findings.trunks
        rates = (loads[given.id].gbps if given.id in loads else given.gbps or 0 for given in each.carried)
        return amount(sum(rates))

    def carries(each: Purchase) -> str:
        names = [*(given.id for given in each.carried), *each.moved]
        return first_few(names, _MOST_NAMED) or "Nothing"

    columns: list[Column[Purchase]] = [
        Column("Upgrade", "l", lambda each: each.upgrade.id),
        Column("Cost", "r", lambda each: amount(each.upgrade.cost) if each.is_new else "owned"),
        Column("Lights", "l", lambda each: what_it_lights(scenario, each.upgrade)),
        Column("Channels", "r", lambda each: f"{len(each.carried) + len(each.moved):,}"),
        Column("Gb/s", "r", gbps, bool(findings.gbps)),
        Column("Carries", "l", carries),
    ]
    subtitle = (
        f"{counted(len(found.bought), 'upgrade')} of the {len(scenario.upgrades):,} on offer, for "
        f"{amount(found.cost)}. A {findings.carrier_noun} is listed with every upgrade that it needs."
    )
    return column_section("Purchases", subtitle, columns, found.owned)


def compared_purchases(compared: Sequence[Findings], names: Sequence[str]) -> list[Block]:
    scenario, bought = compared[0].offered, [set(findings.plan.upgrades or ()) for findings in compared]

    def cells(upgrade: Upgrade) -> list[str]:
        costs = (amount(upgrade.cost) * (upgrade.id in own) for own in bought)
        return [upgrade.id, what_it_lights(scenario, upgrade), *costs]

    by_any = [each for each in scenario.upgrades if any(each.id in own for own in bought)]
    header, align = ["Upgrade", "Lights", *names], "ll" + "r" * len(names)
    return table_section("Purchases", "What each plan pays for each upgrade.", header, align, by_any, cells)
