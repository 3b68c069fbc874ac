"""Which upgrades some channels need, what they cost, and the network as it is once they are bought."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.places import Place
from spectrum_planner.model.plan import Plan
from spectrum_planner.model.rows import Hold, Reserved, Upgrade
from spectrum_planner.scenario.scenario import Scenario, with_parts


@dataclass(frozen=True, slots=True, kw_only=True)
class Dark(Reserved):
    """One band of one link, which some upgrade that is not bought keeps dark."""

    band: str = ""


def lit_by(scenario: Scenario, upgrade: Upgrade) -> list[tuple[str, str]]:
    """Each link and band that needs this upgrade. A scenario without bands has one, with no name."""
    bands = [span.name for span in scenario.spans if upgrade.band in (None, span.name)]
    links = (scenario.links[scenario.network.link_number[name]] for name in upgrade.links)
    return [(link.id, band) for link in links for band in bands if band in (link.bands or bands)]


def used_by(scenario: Scenario, places: Iterable[Place]) -> set[tuple[str, str]]:
    """Each link and band on which these places lie."""
    return {
        (link, span.name)
        for place in places
        for span in scenario.spans
        if any(block.first_slot in span.slots for block in place.blocks)
        for link in place.links
    }


def places_of(plan: Plan) -> Iterator[Place]:
    """Every lightpath of a plan, and where it takes the reserved channels that it moves."""
    yield from (place for given in (*plan.assignments, *plan.trunks) for place in given.places)
    yield from (move.new for move in plan.moves)


def needed_by(scenario: Scenario, places: Iterable[Place]) -> tuple[str, ...]:
    """The ids of the upgrades without which these places are dark, in the order of the table."""
    used = used_by(scenario, places) if scenario.upgrades else set()
    return tuple(each.id for each in scenario.upgrades if not used.isdisjoint(lit_by(scenario, each)))


def cost_of(scenario: Scenario, ids: Iterable[str]) -> Fraction:
    named = set(ids)
    return sum((as_fraction(each.cost) for each in scenario.upgrades if each.id in named), Fraction(0))


def owning(scenario: Scenario, owned: Collection[str]) -> Scenario:
    """The scenario in which these upgrades are lit, and only the others are still on offer."""
    if not owned:
        return scenario
    return with_parts(scenario, upgrades=tuple(each for each in scenario.upgrades if each.id not in owned))


def as_built(scenario: Scenario, owned: Collection[str]) -> Scenario:
    """The scenario with nothing more to buy: the `owned` upgrades are lit, and what the others name is reserved."""
    if not scenario.upgrades:
        return scenario
    slots, numbers = dict(scenario.spans), scenario.network.link_number
    dark = dict.fromkeys(part for each in owning(scenario, owned).upgrades for part in lit_by(scenario, each))
    holds = (
        Hold(
            Dark(link=link, first_slot=slots[band].start, slots=len(slots[band]), band=band),
            [numbers[link]],
            slots[band].start,
            len(slots[band]),
        )
        for link, band in dark
    )
    return with_parts(scenario, upgrades=(), holds=(*scenario.holds, *holds))


def dark_holds(built: Scenario) -> tuple[Hold, ...]:
    return tuple(hold for hold in built.holds if isinstance(hold.row, Dark))


def dark_bands(built: Scenario) -> dict[int, set[str]]:
    """By the number of each link that has any, in a scenario that `as_built` gave."""
    bands = defaultdict(set)
    for hold in built.holds:
        if isinstance(hold.row, Dark):
            bands[hold.links[0]].add(hold.row.band)
    return dict(bands)


def dark_links(built: Scenario) -> frozenset[int]:
    """The numbers of the links that have no lit band."""
    return frozenset(
        link
        for link, bands in dark_bands(built).items()
        if len(bands) == len(built.slots_of(built.links[link].bands))
    )
