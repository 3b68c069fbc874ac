"""The general problem: each request picks one of its options and blocks of slots for it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from spectrum_planner.model.plan import NO_ROUTE, NO_SPECTRUM
from spectrum_planner.problem.option import Allocation, Option, Placement, SharedSlots
from spectrum_planner.problem.unlisted import UnlistedOptions
from spectrum_planner.problem.upgrades import Offer
from spectrum_planner.routing.finder import RouteFinder
from spectrum_planner.routing.route_set import Route
from spectrum_planner.routing.shared_risks import Disjointness


@dataclass(frozen=True, eq=False)
class Problem:
    """Requests are numbered as in the scenario. One with no options is simply never served.

    A guard is extra width: every block, reserved ones too, also takes the `guard` slots above it,
    on a band that is `guard` slots longer. `reserved` holds such padded slots as a bit mask a link.
    """

    slots: int
    guard: int
    link_numbers: Sequence[int]  # The network's number of each link.
    reserved: Sequence[int]
    options: Sequence[tuple[Option, ...]]
    required: frozenset[int]
    routes: Sequence[Sequence[Route]]  # Each request's listed routes, also those that gave no option.
    finder: RouteFinder
    # Whether options may take routes that are not listed. A proof that reads only the listed ones then proves nothing.
    free_routing: bool = False
    max_blocks: int | None = 1  # None means any number.
    worth: Fraction = Fraction(1)  # The profit that a value of 1 stands for.
    base: Fraction = Fraction(0)  # The profit of the live requests that are held as reserved.
    reasons: Mapping[int, str] = field(default_factory=dict)  # Why a request with routes has no option.
    # If there are several: the slots and the guard of each, the preferred band first.
    bands: Sequence[int] = ()
    max_moves: int = 0
    channels: int = 0  # The last so many requests are movable reserved channels, which earn nothing.
    unlisted: Mapping[int, UnlistedOptions] = field(default_factory=dict)  # Only under free routing.
    # For each request in a diverse group, the others of its groups.
    disjoint_from: Mapping[int, Mapping[int, Disjointness]] = field(default_factory=dict)
    # The requests that are the protection which a live one has gained, each with what its values were raised by.
    added_protection: Mapping[int, int] = field(default_factory=dict)
    # The shared protection that is part of `reserved`, and that other shared protection may overlap.
    # None if no request of the scenario has any.
    shared_reserved: Sequence[SharedSlots] | None = None
    upgrades: Sequence[Offer] = ()  # The dearest first.

    @property
    def link_count(self) -> int:
        return len(self.link_numbers)

    @property
    def band(self) -> int:
        """The slots of the band, with room for the guard of the highest block."""
        return self.slots + self.guard

    @property
    def contiguous(self) -> bool:
        return self.max_blocks == 1

    @cached_property
    def active(self) -> list[int]:
        """The requests that have at least one option."""
        return [request for request, options in enumerate(self.options) if options]

    @cached_property
    def live(self) -> dict[int, Option]:
        """For each live request, the option that stays where it is lit. That is the last of its options."""
        return {request: own[-1] for request, own in enumerate(self.options) if own and own[-1].lit_blocks}

    @cached_property
    def unmoved(self) -> Allocation:
        """The plan that changes nothing. It leaves out the live requests whose slots have been closed to them."""
        return {
            request: staying.placed(staying.lit_blocks)
            for request, staying in self.live.items()
            if not any(
                staying.closed >> first & (1 << slots + self.guard) - 1 for first, slots in staying.lit_blocks
            )
        }

    def moved(self, allocation: Allocation) -> list[int]:
        """The live requests that this plan does not leave where they were. Each is a move."""
        return [
            request
            for request, staying in self.live.items()
            if request not in allocation or allocation[request].option != staying.number
        ]

    def top(self, allocation: Allocation) -> int:
        """How wide a band the plan's requests need. Reserved channels do not count."""
        requests = len(self.options) - self.channels
        return slots_used({each: given for each, given in allocation.items() if each < requests})

    @cached_property
    def is_line(self) -> bool:
        return not (self.free_routing or self.is_coupled) and all(
            type(option.links) is range for _, option in self.every_option()
        )

    @cached_property
    def is_coupled(self) -> bool:
        """Whether some lightpath cannot be placed without regard to another's route or width."""
        several = any(each.has_several_lightpaths for each in self.unlisted.values())
        return (
            several
            or bool(self.disjoint_from)
            or self.has_sharing
            or not all(option.is_single for _, option in self.every_option())
        )

    @cached_property
    def has_sharing(self) -> bool:
        """Whether some lightpath to be placed is shared. A bound that took it to be dedicated would be false."""
        return self.shared_reserved is not None and (
            any(option.has_sharing for _, option in self.every_option())
            or any(each.is_shared for each in self.unlisted.values())
        )

    @cached_property
    def never_shared(self) -> Sequence[int]:
        """The reserved slots of each link that not even shared protection may take."""
        masks = list(self.reserved)
        for held in self.shared_reserved or ():
            for link in held.links:
                masks[link] &= ~held.slots
        return masks

    def barred_to(self, request: int, allocation: Allocation) -> frozenset[int]:
        """The links that a request's working route must avoid, for those of its diverse groups in this plan."""
        barred: frozenset[int] = frozenset()
        for other, disjointness in self.disjoint_from.get(request, {}).items():
            if other in allocation:
                barred |= self.finder.shared_risks.barred_by(
                    self.option(other, allocation[other]).end_to_end(), disjointness
                )
        return barred

    def avoiding(self, option: Option, barred: frozenset[int] | None) -> Option | None:
        """The option with its working route kept off these links, or None if it cannot be."""
        if barred and option.route_set and self.free_routing:
            option = option._replace(route_set=(route_set := option.route_set.without(barred)))
            if option.is_single and not barred.isdisjoint(option.route):
                return next(map(option.rerouted, self.finder.shortest(route_set)), None)
        return option if not barred or barred.isdisjoint(option.end_to_end()) else None

    @cached_property
    def has_choices(self) -> bool:
        return self.free_routing or any(len(options) > 1 for options in self.options)

    @cached_property
    def is_cut_up(self) -> bool:
        """Whether any slot is reserved or live, or closed to some option."""
        return any(self.reserved) or any(
            option.closed or option.off_grid or option.lit_blocks for _, option in self.every_option()
        )

    @cached_property
    def free_slots(self) -> list[int]:
        """Each link's share of the padded band that is not reserved."""
        return [self.band - mask.bit_count() for mask in self.reserved]

    @cached_property
    def everything(self) -> int:
        """The value if every request got all that it asks for: the simplest bound."""
        most = {request: max(option.cap for option in self.options[request]) for request in self.active}
        hoped = {
            request: max(unlisted.cap, most.get(request, 0)) for request, unlisted in self.unlisted.items()
        }
        return sum((most | hoped).values())

    def why_unserved(self, request: int) -> str:
        """The reason to report if this request gets nothing."""
        if not self.routes[request]:
            return NO_ROUTE
        return NO_SPECTRUM if self.options[request] else self.reasons.get(request, NO_SPECTRUM)

    def every_option(self) -> Iterator[tuple[int, Option]]:
        return ((request, option) for request, options in enumerate(self.options) for option in options)

    def option(self, request: int, placement: Placement) -> Option:
        for option in self.options[request]:
            if option.holds(placement):
                return option
        return self._numbered(request, placement.option).routed_as(placement)

    def _numbered(self, request: int, number: int) -> Option:
        for option in self.options[request]:
            if option.number == number:
                return option
        raise KeyError(number)

    def value(self, allocation: Allocation) -> int:
        return sum(
            self._numbered(request, given.option).value(given.width) for request, given in allocation.items()
        )

    def profit(self, value: int) -> Fraction:
        return self.base + value * self.worth

    def rank(self, allocation: Allocation) -> tuple[int, int, int, int]:
        """A key for comparing plans. Larger is better: required requests served, value, fewer moves, fewer splits."""
        splits = sum(given.splits for given in allocation.values())
        return (
            len(self.required & allocation.keys()),
            self.value(allocation),
            -len(self.moved(allocation)),
            -splits,
        )

    def mapped(self, change: Callable[[int, Option], Option | None]) -> "Problem":
        """The problem with each option changed, or dropped where `change` returns None."""
        changed = [
            tuple(new for option in options if (new := change(request, option)))
            for request, options in enumerate(self.options)
        ]
        return replace(self, options=changed)

    def narrowed(self, slots: int) -> "Problem":
        """The problem with its requests in the lowest `slots` of the band."""
        if self.live:
            # A reserved channel may still lie above, and a live request may be lit there.
            above, requests = (1 << self.band) - (1 << slots + self.guard), len(self.options) - self.channels
            return self.mapped(
                lambda request, option: option.closed_to(above) if request < requests else option
            )

        def fit(_: int, option: Option) -> Option | None:
            most = min(option.most, slots // option.step * option.step)
            fits = option.least <= most and all(secondary.least <= slots for secondary in option.secondaries)
            return option.resized(option.least, most) if fits else None

        keep = (1 << slots + self.guard) - 1
        reserved, bands = ([mask & keep for mask in masks] for masks in (self.reserved, self.bands))
        return replace(self.mapped(fit), slots=slots, reserved=reserved, bands=bands)


def slots_used(allocation: Allocation) -> int:
    """How wide a band the plan needs: one more than its highest slot."""
    placements = (each for given in allocation.values() for each in (given, *given.secondaries))
    return max((first + slots for given in placements for first, slots in given.blocks), default=0)
