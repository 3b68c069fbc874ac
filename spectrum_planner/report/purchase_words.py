"""Upgrades in words, shared by the terminal, the PDF and the page."""

from collections.abc import Sequence

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.naming import link_name
from spectrum_planner.findings.purchases import LinkBand
from spectrum_planner.model.rows import Upgrade
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import amount, counted, first_few, listed, quoted

_MOST_LINKS = 12


def purchase_lines(findings: Findings, most: int) -> list[str]:
    """What is bought, the dearest first, and what was owned already. Beyond the first `most` they are counted."""
    purchases, lines = findings.purchases, []
    if bought := sorted(purchases.bought, key=lambda each: -each.cost):
        rest = f", and {len(bought) - most:,} more" * (len(bought) > most)
        lines.append(f"Buy {_with_costs(bought[:most])}{rest}.")
    elif findings.offered.upgrades:
        lines.append("No upgrade is bought.")
    if purchases.earlier:
        lines.append(f"Owned already, and so free: {listed((each.id for each in purchases.earlier), most)}.")
    return lines


def what_it_lights(scenario: Scenario, upgrade: Upgrade) -> str:
    names = [link_name(scenario.network, link) for link in upgrade.links]
    what = f"The band {upgrade.band} of" if upgrade.band else "All of"
    return f"{what} {first_few(names, _MOST_LINKS)}"


def state_in_words(findings: Findings, part: LinkBand) -> str:
    """For a band of a link that is dark or newly lit."""
    purchases, what = findings.purchases, f"The band {part[1]}" if part[1] else "The link"
    if part in purchases.dark:
        return f"{what} is dark. It needs {_with_costs(purchases.dark[part])}"
    return f"{what} is newly lit by {_with_costs(purchases.newly_lit[part])}"


def left_off_the_map(scenario: Scenario, lanes: Sequence[int]) -> str:
    """A sentence with a space before it, if some links have no lane."""
    hidden = len(scenario.links) - len(lanes)
    verbs = "stays dark is" if hidden == 1 else "stay dark are"
    return f" {counted(hidden, 'link')} that {verbs} not shown." * bool(hidden)


def _with_costs(upgrades: Sequence[Upgrade]) -> str:
    return ", ".join(f"{quoted(each.id)} for {amount(each.cost)}" for each in upgrades)
