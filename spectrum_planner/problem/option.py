"""One way to serve a request, and the place that a plan gives it."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from spectrum_planner.routing.route_set import Route, RouteSet
from spectrum_planner.routing.shared_risks import Exposure

Blocks = tuple[tuple[int, int], ...]  # (first slot, slots)


class Lightpath(NamedTuple):
    """An optical channel from a transmitter to a receiver, with no regenerator between."""

    route: Route
    mode: int | None = None  # Its row in the scenario's modes, for a request in Gb/s.
    protects: bool = False  # Whether it is on the protection route.


class Option(NamedTuple):
    """One way to serve a request: its lightpaths, the widths that they may take, and what those earn.

    `links` joins the links of its `lightpaths`, which lie on the same slots, so optical protection is just
    more data. Each of `secondaries` is another lightpath, on slots of its own. Its width is fixed, or if its
    `least` is 0 it is that of the first. The first has the value of them all.

    An option with a `route_set` stands for that way of serving on every route of that set. Copies of it on
    other routes keep its number.

    A lightpath with `called_by` is shared protection. It holds its slots only under the failures that hit its working
    route, so it may overlap another such if the two working routes are disjoint.

    An option with `lit_blocks` lets a live channel stay: it covers the blocks that are lit now, and may only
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
    route_set: RouteSet | None = None
    closed: int = 0  # A bit for each slot that neither its blocks nor their guards may take.
    off_grid: int = 0  # A bit for each slot at which none of its blocks may start.
    lit_blocks: Blocks = ()
    secondaries: tuple["Option", ...] = ()
    above_minimum: bool = False  # Whether its widths are fixed, and at more than its request needs.
    called_by: Exposure | None = None

    @property
    def has_sharing(self) -> bool:
        return any(each.called_by for each in (self, *self.secondaries))

    def may_overlap(self, other: "Option") -> bool:
        """Whether the first lightpaths of two options may hold the same slots."""
        return bool(self.called_by and other.called_by and not self.called_by.meets(other.called_by))

    @property
    def is_single(self) -> bool:
        """Whether it has just one lightpath."""
        return not self.secondaries and len(self.lightpaths) == 1

    @property
    def identity(self) -> Hashable:
        """Equal for two options of a request that serve it in the same way."""
        return tuple((each.lightpaths, each.least, each.most) for each in (self, *self.secondaries))

    def sized_secondaries(self) -> list["Option"]:
        """Each of `secondaries`, with the limits on its width filled in."""
        return [
            each if each.least else each._replace(least=self.least, most=self.most)
            for each in self.secondaries
        ]

    def every_lightpath(self) -> list[Lightpath]:
        return [lightpath for each in (self, *self.secondaries) for lightpath in each.lightpaths]

    def end_to_end(self, protects: bool = False) -> tuple[int, ...]:
        """The working route, or the protection route, over all its lightpaths."""
        return tuple(
            link for each in self.every_lightpath() if each.protects == protects for link in each.route
        )

    @property
    def route(self) -> Route:
        """The route of the first lightpath, which carries the traffic."""
        return self.lightpaths[0].route

    def value(self, width: int) -> int:
        return min(width // self.step * self.unit, self.cap)

    def best_gain(self, price: float, guard: int) -> float:
        """The most that it earns over the `price` of a slot on its route. That is at one of three widths."""
        widths = {self.least, max(self.least, self.most - self.step), self.most}
        return max(self.value(width) - price * (width + guard) for width in widths)

    def rerouted(self, route: Route) -> "Option":
        option = self._replace(lightpaths=(self.lightpaths[0]._replace(route=route),), links=route)
        if self.secondaries and (shared := self.secondaries[0]).called_by:
            return option._replace(secondaries=(shared._replace(called_by=shared.called_by.on(route)),))
        return option

    def covers(self, other: "Option") -> bool:
        """Whether this option may go wherever another of its request's may."""
        if self.lit_blocks or other.lit_blocks or not (self.is_single and other.is_single):
            return self.number == other.number
        if self.closed & ~other.closed or (
            self.off_grid and (self.off_grid, self.step) != (other.off_grid, other.step)
        ):
            return False
        if self.route_set and other.route_set:
            return self.route_set.covers(other.route_set)
        return [each.route for each in self.lightpaths] == [each.route for each in other.lightpaths]

    def placed(self, blocks: Blocks, *secondaries: Blocks) -> "Placement":
        further = tuple(map(Option.placed, self.secondaries, secondaries))
        return Placement(self.number, blocks, self.route if self.route_set else None, further)

    def routed_as(self, placement: "Placement") -> "Option":
        option = self if placement.route is None else self.rerouted(placement.route)
        return option._replace(
            secondaries=tuple(
                secondary.routed_as(its) for secondary, its in zip(option.secondaries, placement.secondaries)
            )
        )

    def holds(self, placement: "Placement") -> bool:
        """Whether the placement is on this very option, and not on a copy with another route."""
        return (
            placement.option == self.number
            and (placement.route is None or placement.route == self.route)
            and (
                not self.secondaries
                or all(
                    its.route in (None, secondary.route)
                    for secondary, its in zip(self.secondaries, placement.secondaries)
                )
            )
        )

    def is_kept_by(self, route: Route, blocks: Blocks) -> bool:
        """Whether these blocks on this route leave every lit carrier where it is."""
        return tuple(route) == tuple(self.route) and all(
            any(
                first <= old and old + held <= first + slots and (old - first) % self.step == 0
                for first, slots in blocks
            )
            for old, held in self.lit_blocks
        )

    def at_minimum(self) -> "Option | None":
        """This option at its least width, and of no value. None if even that is more than the request needs."""
        return None if self.above_minimum else self._replace(most=self.least, unit=0, cap=0)

    def closed_to(self, slots: int) -> "Option":
        """This option with these slots closed to each of its lightpaths."""
        secondaries = tuple(each.closed_to(slots) for each in self.secondaries)
        return self._replace(closed=self.closed | slots, secondaries=secondaries)

    def worth(self, value: int) -> "Option":
        """This option of one width, with that value."""
        return self._replace(unit=-(-value // (self.most // self.step)), cap=value)

    def offset_by(self, offset: int) -> list["Option"]:
        """Options that are worth `offset` more at every width. That takes one for each."""
        widths = range(self.least, self.most + 1, self.step)
        return (
            [self._replace(least=each, most=each).worth(self.value(each) + offset) for each in widths]
            if offset
            else [self]
        )

    def resized(self, least: int, most: int) -> "Option":
        """This option with other limits on its width, and its most value lowered to match."""
        return self._replace(least=least, most=most, cap=self.value(most))


class Placement(NamedTuple):
    """What one request got: the `number` of its option, and its blocks."""

    option: int
    blocks: Blocks
    route: Route | None = None  # If the option leaves it open.
    secondaries: tuple["Placement", ...] = ()  # For each of the option's.

    @property
    def splits(self) -> int:
        own = len(self.blocks) - 1
        return own + sum(each.splits for each in self.secondaries) if self.secondaries else own

    @property
    def width(self) -> int:
        return self.blocks[0][1] if len(self.blocks) == 1 else sum(slots for _, slots in self.blocks)


Allocation = dict[int, Placement]


class SharedSlots(NamedTuple):
    """What a shared protection lightpath holds. Its slots include their guards."""

    links: Sequence[int]
    slots: int
    called_by: Exposure


def block_mask(blocks: Iterable[tuple[int, int]], guard: int) -> int:
    """A bit for each slot of these blocks, and of the guard above each."""
    mask = 0
    for first, slots in blocks:
        mask |= ((1 << slots + guard) - 1) << first
    return mask
