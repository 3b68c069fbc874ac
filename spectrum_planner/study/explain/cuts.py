"""A proof by counting that no retuning can make room for a request.

The links of a cut part the request's ends. Every channel whose ends they part too must cross the cut, whatever its
route and slots. If those channels leave fewer slots than the request needs, no arrangement has room for it.
"""

from collections.abc import Collection
from typing import NamedTuple

from spectrum_planner.study.explain.occupancy import Channel
from spectrum_planner.study.explain.situation import Situation


class FullCut(NamedTuple):
    links: list[int]
    slots: int  # The most that could be free on them all together.


def full_cut(situation: Situation) -> FullCut | None:
    """Only the cut with the fewest free slots is tried, as found from each end."""
    import networkx as nx

    room, network, request = situation.room, situation.scenario.network, situation.request
    if not (sizes := [size.slots for demand in situation.demands() for size in demand.sizes]):
        return None
    if situation.occupancy.shared:  # Those may overlap, so their slots cannot be counted.
        return None
    needed = (min(sizes) + room.guard) * (1 + request.is_protected)
    free = [room.slots + room.guard - closed.bit_count() for closed in room.closed]
    graph = nx.empty_graph(len(network.sites))
    for ends, slots in zip(network.ends, free):
        graph.add_edge(*ends, capacity=slots + graph.get_edge_data(*ends, {}).get("capacity", 0))
    ends = situation.occupancy.context.allowed.ends(request)
    for way in (ends, ends[::-1]):
        slots, (side, _) = nx.minimum_cut(graph, *way)
        cut = [link for link, (one, other) in enumerate(network.ends) if (one in side) != (other in side)]
        crossing = {number for link in cut for number in situation.occupancy.on_link[link]}
        channels = (
            situation.occupancy.channels[number] for number in crossing.difference(situation.own_channels)
        )
        slots += sum(_could_free(channel, cut, room.guard) for channel in channels)
        if slots < needed and cut:
            return FullCut(cut, slots)
    return None


def _could_free(channel: Channel, cut: Collection[int], guard: int) -> int:
    """A route that crosses a cut twice need not cross it at all, and several blocks could become one."""
    crossings = sum(link in cut for link in channel.links)
    if channel.request and channel.request.locked:
        return 0
    needless = 0 if channel.keeps_its_links else crossings - crossings % 2
    return needless * channel.slots.bit_count() + (crossings - needless) * guard * (len(channel.blocks) - 1)
