"""Everything that a checked scenario holds, as plain values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from spectrum_planner.model.bands import Span
from spectrum_planner.model.documents import Json
from spectrum_planner.model.network import Network
from spectrum_planner.model.optics import Optics
from spectrum_planner.model.rows import (
    Band,
    Hold,
    Link,
    Mode,
    Request,
    Reserved,
    Site,
    UnstatedProfit,
    Upgrade,
)
from spectrum_planner.model.settings import Settings


@dataclass(frozen=True, kw_only=True, repr=False)
class Contents(Settings):
    """The settings and the tables, and what the checks worked out from them."""

    sites: tuple[Site, ...]
    links: tuple[Link, ...]
    requests: tuple[Request, ...]
    reserved: tuple[Reserved, ...]
    modes: tuple[Mode, ...]
    bands: tuple[Band, ...]
    upgrades: tuple[Upgrade, ...]
    gnpy: Mapping[str, Json] = field(hash=False)
    # These are for our own code, and are not part of the public surface.
    network: Network = field(compare=False)
    holds: tuple[Hold, ...] = field(compare=False)
    spans: tuple[Span, ...] = field(compare=False)  # From the lowest band up.
    optics: Optics = field(compare=False)
    files: tuple[Path, ...] = field(compare=False)  # What it was read from, which is never overwritten.
    warnings: tuple[str, ...] = field(default=(), compare=False)  # What the reading warned of.
    # The user's own headings, each with ours. They hold also for the table of an earlier plan.
    rename: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def states_profit(self) -> bool:
        """Whether any request states a profit. If one does, the checks give each of the others a stated 1."""
        return bool(self.requests) and not isinstance(self.requests[0].profit, UnstatedProfit)

    @property
    def has_periods(self) -> bool:
        return any(request.period != 1 or request.until for request in self.requests)

    def is_client(self, request: Request) -> bool:
        """Whether the request is groomed, so that it rides trunks and has no carrier of its own."""
        return self.groom if request.groom is None else request.groom

    @property
    def has_costs(self) -> bool:
        return bool(self.upgrades) or any(mode.cost for mode in self.modes)

    def slots_of(self, bands: Sequence[str] | None) -> list[range]:
        """The slots of these bands, or of all."""
        return [span.slots for span in self.spans if not bands or span.name in bands]
