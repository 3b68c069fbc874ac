"""How links and routes are named, in every chart, table and sentence."""

from collections.abc import Sequence

from spectrum_planner.model.network import Network
from spectrum_planner.words import left_to_right


def link_name(network: Network, link_id: str) -> str:
    """The link's id, followed by its two sites unless the id has them already.

    >>> from spectrum_planner import Link, Scenario
    >>> network = Scenario(links=[Link("Ulm", "Bonn"), Link("Bonn", "Kiel", id="F7")], requests=[]).network
    >>> link_name(network, "Ulm-Bonn"), link_name(network, "F7")
    ('Ulm-Bonn', 'F7 (Bonn–Kiel)')
    """
    number = network.link_number[link_id]
    link, joint = network.links[number], "→" if network.one_way[number] else "–"
    if link.source in link_id and link.target in link_id.replace(link.source, "", 1):
        return link_id
    return f"{link_id} ({left_to_right((link.source, link.target), joint)})"


def route_name(network: Network, sites: Sequence[str], links: Sequence[str]) -> str:
    """The sites in order. Where parallel links leave a choice, the id of the one taken stands between them."""
    steps = [sites[0]]
    for one, other, link in zip(sites, sites[1:], links):
        steps += [f"({link})", other] if len(network.links_between(one, other)) > 1 else [other]
    return left_to_right(steps, " → ")
