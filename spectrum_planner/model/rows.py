"""One row of each of a scenario's tables. `Scenario` checks them and puts them in normal form."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

UNPROTECTED, ONE_PLUS_ONE, OPTICAL, SHARED = PROTECTIONS = ("none", "1+1", "optical", "shared")
# Protection of one kind keeps every promise of those before it.
PROTECTION_STRENGTH = {UNPROTECTED: 0, SHARED: 1, ONE_PLUS_ONE: 2, OPTICAL: 3}
BY_LINK, BY_NODE = DISJOINTNESS = ("link", "node")


class UnstatedProfit(int):
    """The profit of a request that states none. It counts as 1, but can be told from a stated 1."""


UNSTATED_PROFIT = UnstatedProfit(1)


@dataclass(frozen=True, slots=True)
class Site:
    name: str
    latitude: float | None = None
    longitude: float | None = None
    regenerate: bool = False
    switch: bool = False


@dataclass(frozen=True, slots=True)
class Link:
    """A fibre pair, whose two directions hold the same slots, or with `one_way` a single fibre."""

    source: str
    target: str
    km: float | None = None
    id: str = ""
    one_way: bool | None = None  # None leaves it to the scenario's setting.
    gsnr_db: float | None = None
    bands: tuple[str, ...] | None = None
    risks: tuple[str, ...] | None = None
    ms: float | None = None  # One-way delay, in place of that of its km.


@dataclass(frozen=True, slots=True)
class Request:
    """A connection, sized in slots or in Gb/s.

    Inside a scenario the shorthands `slots`, `width_ghz` and `gbps` are spelt out as a minimum and a
    maximum, and a `count` as that many requests.
    """

    id: str
    source: str
    target: str
    _: KW_ONLY
    min_slots: int | None = None
    max_slots: int | None = None
    slots: int | None = None
    min_gbps: float | None = None
    max_gbps: float | None = None
    gbps: float | None = None
    profit: float = UNSTATED_PROFIT
    required: bool = False
    step: int = 1
    route: tuple[str, ...] | None = None
    modes: tuple[str, ...] | None = None
    max_km: float | None = None
    max_hops: int | None = None
    avoid: tuple[str, ...] | None = None
    links: tuple[str, ...] | None = None
    width_ghz: float | None = None
    grid_ghz: float | None = None
    count: int | None = None
    locked: bool = False
    protection: str = UNPROTECTED
    disjoint: str = BY_LINK
    diverse: tuple[str, ...] | None = None
    via: tuple[str, ...] | None = None  # Sites and link ids, in order. A name that is both means the site.
    max_ms: float | None = None
    grid_offset_ghz: float | None = None
    groom: bool | None = None  # None leaves it to the scenario's setting.
    # The first and the last period in which it is wanted. Only `grow` tells periods apart.
    period: int = 1
    until: int | None = None

    @property
    def is_protected(self) -> bool:
        return self.protection != UNPROTECTED

    @property
    def equipped_routes(self) -> int:
        """How many of its routes have transceivers. Shared protection uses those of the working route."""
        return 1 if self.protection in (UNPROTECTED, SHARED) else 2


@dataclass(frozen=True, slots=True)
class TrunkRequest(Request):
    """A trunk as a request for one carrier. `max_detour` binds its clients, and not it."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Reserved:
    """A live channel or an unusable range. With no link, sites or route it lies on every link."""

    id: str | None = None
    link: str | None = None
    source: str | None = None
    target: str | None = None
    route: tuple[str, ...] | None = None
    first_slot: int | None = None
    slots: int | None = None
    n: int | None = None
    m: int | None = None
    center_thz: float | None = None
    width_ghz: float | None = None
    low_thz: float | None = None
    high_thz: float | None = None
    channel: str | None = None
    links: tuple[str, ...] | None = None
    movable: bool = False


class Hold(NamedTuple):
    """A reserved row, resolved to link numbers and slots."""

    row: Reserved
    links: Sequence[int]
    first_slot: int
    slots: int


@dataclass(frozen=True, slots=True)
class Mode:
    """A transceiver mode: what one carrier carries, takes and reaches."""

    name: str
    gbps: float
    slots: int = 0  # Inside a scenario it is always filled in, from `width_ghz` if need be.
    reach_km: float | None = None
    min_gsnr_db: float | None = None
    bands: tuple[str, ...] | None = None
    low_thz: float | None = None
    high_thz: float | None = None
    width_ghz: float | None = None
    grid_ghz: float | None = None
    cost: float = 0  # Of one transceiver.
    grid_offset_ghz: float | None = None


@dataclass(frozen=True, slots=True)
class Band:
    name: str
    low_thz: float
    high_thz: float


@dataclass(frozen=True, slots=True)
class Upgrade:
    """Spectrum that is dark until it is bought: one band of some links, or with no band the whole links.

    Inside a scenario the shorthands `route`, `source` and `target` are spelt out as `links`.
    """

    id: str
    cost: float
    links: tuple[str, ...] = ()
    band: str | None = None
    _: KW_ONLY
    route: tuple[str, ...] | None = None
    source: str | None = None
    target: str | None = None
