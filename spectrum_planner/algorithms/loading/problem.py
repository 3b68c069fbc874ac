"""Clients, the virtual links on which trunks may be bought, and a design that puts the one on the other.

A design's *loss* is what its trunks and its changes of trunk cost, and what the clients that it leaves out would earn.
Rates are whole multiples of one unit.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from spectrum_planner.model.rows import SHARED, UNPROTECTED
from spectrum_planner.routing.route_set import Route

# The km, hops and ms of the working route, and then of the worse of a trunk's routes.
SUMS = 6
NO_LIMITS = (math.inf,) * SUMS


class Carrier(NamedTuple):
    """One trunk in one mode."""

    capacity: int
    cost: float  # Of all its transceivers.
    slots: int  # With the guard.
    mode: int


class VirtualLink(NamedTuple):
    """Two sites, and one way to join them by trunks."""

    source: int
    target: int
    is_two_way: bool
    carriers: tuple[Carrier, ...]
    # A bit for each thing that a client may object to: a link or a site that it passes, a mode, too little protection.
    traits: int = 0
    protection: str = UNPROTECTED
    # The working route, and any for protection. None if it stands for every route.
    routes: tuple[Route, ...] = ()
    sums: tuple[float, ...] = (0.0,) * SUMS
    trunk: str = ""  # If it is one trunk that has its slots already: the id of that.

    def directions(self) -> list[tuple[int, int]]:
        return [(self.source, self.target), (self.target, self.source)][: 1 + self.is_two_way]

    def lit_fibres(self) -> list[int]:
        """Those on which each trunk takes slots of its own. Shared protection may need none."""
        return [fibre for route in self.routes[: 1 if self.protection == SHARED else 2] for fibre in route]


class Clients(NamedTuple):
    """Some clients that are alike."""

    source: int
    target: int
    rate: int
    number: int = 1
    income: float = 0  # Of each.
    required: bool = True
    protection: str = UNPROTECTED
    barred: int = 0  # The traits that their trunks may not have.
    limits: tuple[float, ...] = NO_LIMITS  # On the sums over their trunks.
    may_change: bool = True
    has_route: bool = True  # False if it is proved that no way keeps their rules.
    via: tuple[int, ...] = ()  # Traits that one of their trunks must have. The search does not read these.
    # For a single client: each other of its diverse groups, with the traits that their trunks may not share.
    apart: tuple[tuple[int, int], ...] = ()


class Fibre(NamedTuple):
    """A link of the network, and the slots that new trunks could take on it."""

    source: int
    target: int
    is_two_way: bool
    slots: int
    # More slots, each lot with the upgrades that it needs.
    dark: tuple[tuple[int, tuple[int, ...]], ...] = ()


@dataclass(frozen=True)
class Loading:
    switches: Sequence[bool]  # For each site.
    clients: Sequence[Clients]
    links: Sequence[VirtualLink]
    change_cost: float = 0  # For each unit of rate.
    fibres: Sequence[Fibre] = ()  # None if spectrum is no object.
    upgrade_costs: Sequence[float] = ()
    # For the targets of clients with limits: the least km, hops and ms from each site.
    least_sums: Mapping[int, Sequence[Sequence[float]]] = field(default_factory=dict)

    # Between each two sites, if known. The search looks first at the switching sites that lie on a client's way.
    distances: Sequence[Sequence[float]] = ()

    def each_client(self) -> Iterator[int]:
        """The number of each single client's kind, in the order of a design's chains."""
        return (at for at, kind in enumerate(self.clients) for _ in range(kind.number))


class Design(NamedTuple):
    trunks: Sequence[tuple[VirtualLink, Carrier]]
    chains: Sequence[tuple[int, ...]]  # For each single client, its trunks from source to target.
