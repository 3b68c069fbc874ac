"""The general problem: each request picks one of its options and blocks of slots for it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from spectrum_planner.problem.routes import Router
from spectrum_planner.problem.trips import Route, Trip

Blocks = tuple[tuple[int, int], ...]  # (first slot, slots)


class Lightpath(NamedTuple):
    """One unbroken beam from a transmitter to a receiver."""

    route: Route
    mode: int | None = None  # Its row in the scenario's modes, for a request in Gb/s.


class Option(NamedTuple):
    """One way to serve a request: its lightpaths, the widths that they may take, and what those earn.

    Solvers read only `links`, which joins the links of all the lightpaths. An option with a further
    lightpath on the same slots is therefore just more data to them.

    An option with a `trip` stands for that way of serving on every route of the trip. Copies of it on
    other routes keep its number.

    An option with an `anchor` is a live channel's home: it covers the blocks that are lit now, and may only
    widen. Each of that request's other options is a move.
    """

    number: int  # Its place among the request's options, which derived problems keep.
    lightpaths: tuple[Lightpath, ...]
    links: Sequence[int]  # In the problem's numbering; a range when the problem is a line.
    least: int  # Widths are in slots, and are multiples of `step`.
    most: int
    step: int
    unit: int  # The value of one carrier.
    cap: int  # The value at `most`, where the last carrier may be only partly used.
    trip: Trip | None = None
    closed: int = 0  # A bit for each slot that neither its blocks nor their guards may take.
    off_grid: int = 0  # A bit for each slot at which none of its blocks may start.
    anchor: Blocks = ()

    @property
    def route(self) -> Route:
        """The route of the first lightpath, which carries the traffic."""
        return self.lightpaths[0].route

    def value(self, width: int) -> int:
        return min(width // self.step * self.unit, self.cap)

    def rerouted(self, route: Route) -> "Option":
        return self._replace(lightpaths=(self.lightpaths[0]._replace(route=route),), links=route)

    def covers(self, other: "Option") -> bool:
        """Whether this option may go wherever another of its request's may."""
        if self.anchor or other.anchor:
            return self.number == other.number
        if self.closed & ~other.closed or (
            self.off_grid and (self.off_grid, self.step) != (other.off_grid, other.step)
        ):
            return False
        if self.trip and other.trip:
            return self.trip.covers(other.trip)
        return [each.route for each in self.lightpaths] == [each.route for each in other.lightpaths]

    def placed(self, blocks: Blocks) -> "Placement":
        return Placement(self.number, blocks, self.route if self.trip else None)

    def holds(self, placement: "Placement") -> bool:
        """Whether the placement is on this very option, and not on a copy with another route."""
        return placement.option == self.number and (placement.route is None or placement.route == self.route)

    def is_kept_by(self, route: Route, blocks: Blocks) -> bool:
        """Whether these blocks on this route leave every carrier of the anchor where it is."""
        return tuple(route) == tuple(self.route) and all(
            any(
                first <= old and old + held <= first + slots and (old - first) % self.step == 0
                for first, slots in blocks
            )
            for old, held in self.anchor
        )

    def resized(self, least: int, most: int) -> "Option":
        """This option with other limits on its width, and its most value lowered to match."""
        return self._replace(least=least, most=most, cap=self.value(most))


class Placement(NamedTuple):
    """What one request got: the `number` of its option, and its blocks."""

    option: int
    blocks: Blocks
    route: Route | None = None  # If the option leaves it open.

    @property
    def width(self) -> int:
        return sum(slots for _, slots in self.blocks)


Allocation = dict[int, Placement]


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
    max_blocks: int | None = 1  # None means any number.
    worth: Fraction = Fraction(1)  # The profit that a value of 1 stands for.
    base: Fraction = Fraction(0)  # The profit of the live requests that are held as reserved.
    router: Router | None = None  # Set if the problem roams.
    unreached: frozenset[int] = frozenset()  # The requests that have routes, but no mode to light one.
    max_moves: int = 0
    channels: int = 0  # The last so many requests are movable reserved channels, which earn nothing.

    @property
    def roams(self) -> bool:
        """Whether options may take routes of their trips that are not listed.

        A proof that looks only at the listed routes then proves nothing.
        """
        return self.router is not None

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
    def homes(self) -> dict[int, Option]:
        """The anchored option of each live request. It comes last among that request's."""
        return {request: own[-1] for request, own in enumerate(self.options) if own and own[-1].anchor}

    @cached_property
    def at_home(self) -> Allocation:
        """The plan that changes nothing. It leaves out the live requests whose slots have been closed to them."""
        return {
            request: home.placed(home.anchor)
            for request, home in self.homes.items()
            if not any(home.closed >> first & (1 << slots + self.guard) - 1 for first, slots in home.anchor)
        }

    def away(self, allocation: Allocation) -> list[int]:
        """The live requests that this plan does not leave at home. Each is a move."""
        return [
            request
            for request, home in self.homes.items()
            if request not in allocation or allocation[request].option != home.number
        ]

    def top(self, allocation: Allocation) -> int:
        """How wide a band the plan's requests need. Reserved channels do not count."""
        requests = len(self.options) - self.channels
        return slots_used({each: given for each, given in allocation.items() if each < requests})

    @cached_property
    def is_line(self) -> bool:
        return not self.roams and all(type(option.links) is range for _, option in self.every_option())

    @cached_property
    def has_choices(self) -> bool:
        return self.roams or any(len(options) > 1 for options in self.options)

    @cached_property
    def is_cut_up(self) -> bool:
        """Whether any slot is reserved or live, or closed to some option."""
        return any(self.reserved) or any(
            option.closed or option.off_grid or option.anchor for _, option in self.every_option()
        )

    @cached_property
    def free_slots(self) -> list[int]:
        """Each link's share of the padded band that is not reserved."""
        return [self.band - mask.bit_count() for mask in self.reserved]

    @cached_property
    def everything(self) -> int:
        """The value if every request got all that it asks for: the simplest bound."""
        return sum(max(option.cap for option in self.options[request]) for request in self.active)

    def every_option(self) -> Iterator[tuple[int, Option]]:
        return ((request, option) for request, options in enumerate(self.options) for option in options)

    def option(self, request: int, placement: Placement) -> Option:
        for option in self.options[request]:
            if option.holds(placement):
                return option
        assert placement.route is not None, "the placement is on an option that the problem lacks"
        return self._numbered(request, placement.option).rerouted(placement.route)

    def _numbered(self, request: int, number: int) -> Option:
        return next(option for option in self.options[request] if option.number == number)

    def value(self, allocation: Allocation) -> int:
        return sum(
            self._numbered(request, given.option).value(given.width) for request, given in allocation.items()
        )

    def profit(self, value: int) -> Fraction:
        return self.base + value * self.worth

    def rank(self, allocation: Allocation) -> tuple[int, int, int, int]:
        """A key for comparing plans. Larger is better: required requests served, value, fewer moves, fewer splits."""
        splits = sum(len(given.blocks) - 1 for given in allocation.values())
        return (
            len(self.required & allocation.keys()),
            self.value(allocation),
            -len(self.away(allocation)),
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
        if self.homes:
            # A reserved channel may still lie above, and a request may have its home there.
            above, requests = (1 << self.band) - (1 << slots + self.guard), len(self.options) - self.channels
            return self.mapped(
                lambda request, option: option._replace(closed=option.closed | above * (request < requests))
            )

        def fit(_: int, option: Option) -> Option | None:
            most = min(option.most, slots // option.step * option.step)
            return option.resized(option.least, most) if option.least <= most else None

        keep = (1 << slots + self.guard) - 1
        return replace(self.mapped(fit), slots=slots, reserved=[mask & keep for mask in self.reserved])


def slots_used(allocation: Allocation) -> int:
    """How wide a band the plan needs: one more than its highest slot."""
    return max((first + slots for given in allocation.values() for first, slots in given.blocks), default=0)
