"""Where each block lies on a map, whatever draws it.

Links are lanes side by side. A block is one rectangle over each run of neighbouring lanes that it
crosses, so on a line it is a single rectangle.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from spectrum_planner.findings.purchases import LinkBand, Purchases
from spectrum_planner.findings.service import in_request_order
from spectrum_planner.findings.sharing import SharedProtection
from spectrum_planner.model.bands import Folding
from spectrum_planner.model.places import WORKING, Place
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Hold
from spectrum_planner.report.charts.palette import BLOCKS
from spectrum_planner.scenario.carriers import as_carriers
from spectrum_planner.scenario.movable import after_moves
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import Dark, as_built, dark_links

RESERVED = -1
_SEAM = 50  # The map is this many times as high as the seam between two bands.
_NEIGHBOURS_TRACKED = 400_000


class Box(NamedTuple):
    request: int  # Its row among the carriers, or RESERVED.
    left: int
    right: int
    bottom: int
    top: int
    protects: bool = False

    @property
    def corners(self) -> list[tuple[float, float]]:
        _, left, right, bottom, top, _ = self
        return [(left, bottom), (right, bottom), (right, top), (left, top)]


class Stop(NamedTuple):
    """Where a lightpath ends at a regenerator: on a line at the site, and otherwise on its last link."""

    request: int
    across: float
    up: float


class Layout(NamedTuple):
    lanes: list[int]  # The link in each lane. On a mesh, one that every plan leaves dark has none.
    boxes: list[list[Box]]  # For each plan.
    reserved: list[list[Box]]  # Likewise, since a plan may move some.
    shared: list[list[Box]]  # The slots that several protection lightpaths hold. They lie over those boxes.
    dark: list[list[Box]]
    newly_lit: list[list[Box]]
    stops: list[list[Stop]]
    colours: dict[int, str]
    folding: Folding  # Boxes lie in its numbering, in which the gaps between bands are cut down to a seam.


def lay_out(scenario: Scenario, plans: Sequence[Plan]) -> Layout:
    """Order the lanes, and turn every block into rectangles with a colour.

    One layout serves all the plans, so that a request has the same colour in each. A trunk counts as a request.
    """
    network = scenario.network
    carriers = [as_carriers(scenario, plan) for plan in plans]
    assignments = [in_request_order(*each) for each in carriers]
    routes = [
        [network.link_number[link] for link in place.links]
        for given in assignments[0]
        for place in given.places
    ]
    routes += [list(hold.links) for hold in scenario.holds if hold.row.movable]
    lanes = list(range(len(network.links)))
    if not network.is_line:
        lanes = _without_dark(scenario, plans, _lane_order(routes, len(lanes)))
    folding = Folding(scenario.spans, 1 + sum(len(span.slots) for span in scenario.spans) // _SEAM)
    lane_of = {link: lane for lane, link in enumerate(lanes)}
    boxes = [
        [
            box._replace(protects=True) if number >= working else box
            for at, given in enumerate(each)
            for working in [len(given.in_role(WORKING)) if given.lightpaths else 1]
            for number, place in enumerate(given.places)
            for box in boxes_of(at, place, scenario, lane_of, folding)
        ]
        for each in assignments
    ]
    moved = (after_moves(scenario, (*plan.earlier_moves, *plan.moves)) for plan in plans)
    reserved = [reserved_boxes(scenario, each.holds, lane_of, folding) for each in moved]
    stops = [list(_stops(scenario, each, lane_of, folding)) for each in assignments]
    shared = [_shared_boxes(*each, lane_of, folding) for each in carriers]
    purchases = [Purchases(scenario, plan) for plan in plans]
    dark = [_joined(band_boxes(scenario, each.dark, lane_of, folding)) for each in purchases]
    newly_lit = [_joined(band_boxes(scenario, each.newly_lit, lane_of, folding)) for each in purchases]
    colours = _colours(boxes, scenario.guard_slots)
    return Layout(lanes, boxes, reserved, shared, dark, newly_lit, stops, colours, folding)


def _without_dark(scenario: Scenario, plans: Sequence[Plan], lanes: list[int]) -> list[int]:
    """A network may offer a second fibre on every link, and those would take half the map."""
    dark = frozenset.intersection(*(dark_links(as_built(scenario, plan.owned)) for plan in plans))
    return [link for link in lanes if link not in dark] or lanes


def band_boxes(
    scenario: Scenario, parts: Iterable[LinkBand], lane_of: Mapping[int, int], folding: Folding
) -> list[Box]:
    """A box for each of these bands of links, if the link has a lane."""
    slots, numbers = dict(scenario.spans), scenario.network.link_number
    return [
        Box(RESERVED, lane, lane + 1, *_rows(folding, slots[band].start, len(slots[band])))
        for link, band in parts
        if (lane := lane_of.get(numbers[link])) is not None
    ]


def _shared_boxes(scenario: Scenario, plan: Plan, lane_of: Mapping[int, int], folding: Folding) -> list[Box]:
    boxes = []
    for link, _, several in SharedProtection(scenario, plan).slots_by_link():
        lane = lane_of[scenario.network.link_number[link]]
        for run in re.finditer("1+", f"{several:b}"[::-1]):
            boxes.append(Box(RESERVED, lane, lane + 1, *_rows(folding, run.start(), len(run[0]))))
    return _joined(boxes)


def _stops(
    scenario: Scenario, assignments: Sequence[Assignment], lane_of: Mapping[int, int], folding: Folding
) -> Iterator[Stop]:
    network = scenario.network
    for at, given in enumerate(assignments):
        for path, later in pairwise(given.lightpaths):
            if path.role == later.role:
                lane = lane_of[network.link_number[path.links[-1]]]
                across = network.site_number[path.route[-1]] if network.is_line else lane + 0.5
                yield Stop(
                    at, across, sum(_rows(folding, path.blocks[0].first_slot, path.blocks[0].slots)) / 2
                )


def boxes_of(
    number: int, place: Place, scenario: Scenario, lane_of: Mapping[int, int], folding: Folding
) -> list[Box]:
    numbers = scenario.network.link_number
    links = [numbers[link] for link in place.links if link in numbers]
    return [
        Box(number, left, right, bottom, top)
        for left, right in _runs([lane_of[link] for link in links if link in lane_of])
        for bottom, top in (_rows(folding, block.first_slot, block.slots) for block in place.blocks)
        if bottom < top
    ]


def reserved_boxes(
    scenario: Scenario, holds: Iterable[Hold], lane_of: Mapping[int, int], folding: Folding
) -> list[Box]:
    """The boxes of these holds, and of the bands that a link lacks."""
    reserved = [
        Box(RESERVED, left, right, bottom, top)
        for hold in holds
        for bottom, top in [_rows(folding, hold.first_slot, hold.slots)]
        if bottom < top and not isinstance(hold.row, Dark)
        for left, right in _runs([lane_of[link] for link in hold.links if link in lane_of])
    ]
    reserved += [
        Box(RESERVED, lane_of[number], lane_of[number] + 1, start, start + len(span.slots))
        for number, link in enumerate(scenario.links)
        for span, start in zip(scenario.spans, folding.starts)
        if link.bands and span.name not in link.bands and number in lane_of
    ]
    return _joined(reserved)


def _rows(folding: Folding, first: int, slots: int) -> tuple[int, int]:
    return folding.folded(first), folding.folded_end(first + slots)


def _runs(lanes: list[int]) -> list[tuple[int, int]]:
    present = set(lanes)
    starts = sorted(lane for lane in present if lane - 1 not in present)
    return list(zip(starts, sorted(lane + 1 for lane in present if lane + 1 not in present)))


def _joined(boxes: list[Box]) -> list[Box]:
    """Merge reserved boxes on the same slots of adjacent lanes, so that one channel is drawn as one."""
    joined: list[Box] = []
    for box in sorted(boxes, key=lambda box: (box.bottom, box.top, box.left)):
        if joined and joined[-1][3:] == box[3:] and joined[-1].right >= box.left:
            joined[-1] = joined[-1]._replace(right=max(box.right, joined[-1].right))
        else:
            joined.append(box)
    return joined


def _lane_order(routes: Sequence[Sequence[int]], link_count: int) -> list[int]:
    """Order the links of a mesh so that routes tend to lie on neighbouring lanes.

    Chains of links are joined end to end, starting with the pairs that most routes take in turn.
    """
    together = Counter((min(hop), max(hop)) for route in routes for hop in pairwise(route))
    chain_of = {link: [link] for link in range(link_count)}
    for (one, other), _ in together.most_common():
        first, second = chain_of[one], chain_of[other]
        if first is not second and one in (first[0], first[-1]) and other in (second[0], second[-1]):
            if first[-1] != one:
                first.reverse()
            first += second if second[0] == other else second[::-1]
            chain_of.update(dict.fromkeys(second, first))
    chains = {id(chain): chain for chain in chain_of.values()}
    return [link for chain in sorted(chains.values(), key=len, reverse=True) for link in chain]


def _colours(plans: Sequence[Sequence[Box]], guard: int) -> dict[int, str]:
    """A colour for each request, unlike those of the blocks that it touches where possible.

    Requests with the most neighbours choose first, and take the colour that those use least.
    """
    every = [box for boxes in plans for box in boxes]
    if sum(box.right - box.left + box.top - box.bottom for box in every) > _NEIGHBOURS_TRACKED:
        return {box.request: BLOCKS[box.request % len(BLOCKS)] for box in every}
    neighbours: dict[int, set[int]] = {box.request: set() for box in every}
    for one, other in (pair for boxes in plans for pair in _touching(boxes, guard)):
        neighbours[one].add(other)
        neighbours[other].add(one)
    colours: dict[int, str] = {}
    for request in sorted(neighbours, key=lambda request: -len(neighbours[request])):
        taken = Counter(colours.get(other) for other in neighbours[request])
        turn = request % len(BLOCKS)
        colours[request] = min(BLOCKS[turn:] + BLOCKS[:turn], key=taken.__getitem__)
    return colours


def _touching(boxes: Sequence[Box], guard: int) -> set[tuple[int, int]]:
    sharing: dict[tuple[bool, int, int], list[int]] = defaultdict(list)
    for box in boxes:
        for lane in range(box.left, box.right):
            sharing[True, lane, box.bottom].append(box.request)
            sharing[True, lane, box.top + guard].append(box.request)
        for slot in range(box.bottom, box.top):
            sharing[False, box.left, slot].append(box.request)
            sharing[False, box.right, slot].append(box.request)
    return {(each[0], each[-1]) for each in sharing.values() if each[0] != each[-1]}
