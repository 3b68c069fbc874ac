"""Where a channel lies in the spectrum, and its move from one such place to another."""

from collections.abc import Sequence
from dataclasses import dataclass

from spectrum_planner.model.documents import Document
from spectrum_planner.model.grid import Grid

BLOCK_COLUMNS = ("first_slot", "slots", "n", "m", "center_thz")
KEPT, WIDENED, MOVED, NEW = CHANGES = ("kept", "widened", "moved", "new")
WORKING, PROTECTION = ROLES = ("working", "protection")
PATH_FIGURES = ("transceiver_mode", "km", "gsnr_db", "margin_db", "ms")


@dataclass(frozen=True, slots=True)
class Block:
    """A run of adjacent slots. `n` and `m` are None off the ITU grid."""

    first_slot: int
    slots: int
    n: int | None = None
    m: int | None = None
    center_thz: float | None = None

    @property
    def end(self) -> int:
        return self.first_slot + self.slots

    def to_dict(self) -> Document:
        return {name: getattr(self, name) for name in BLOCK_COLUMNS}


def block_on(grid: Grid, first_slot: int, slots: int) -> Block:
    n, m = grid.itu(first_slot, slots)
    return Block(first_slot, slots, n, m, grid.thz(first_slot + slots / 2))


@dataclass(frozen=True, slots=True)
class Place:
    """The same blocks on each of some links."""

    links: tuple[str, ...]
    blocks: tuple[Block, ...]

    @property
    def cells(self) -> tuple[frozenset[str], tuple[tuple[int, int], ...]]:
        """Equal for two places that hold the same spectrum, however they are written."""
        return frozenset(self.links), tuple(sorted((each.first_slot, each.slots) for each in self.blocks))

    def clashes(self, other: "Place", guard: int) -> bool:
        """Whether the two overlap on some link, or leave less than the guard."""
        return any(
            one.first_slot < its.end + guard and its.first_slot < one.end + guard
            for one in self.blocks
            for its in other.blocks
        ) and not set(self.links).isdisjoint(other.links)

    def keeps(self, earlier: "Place", carrier: int) -> bool:
        """Whether every carrier of an earlier place is still where it was."""
        return self.links == earlier.links and all(
            any(
                new.first_slot <= old.first_slot
                and old.end <= new.end
                and (old.first_slot - new.first_slot) % carrier == 0
                for new in self.blocks
            )
            for old in earlier.blocks
        )

    def to_dict(self) -> Document:
        return {"links": list(self.links), "blocks": [block.to_dict() for block in self.blocks]}


@dataclass(frozen=True, slots=True, kw_only=True)
class LitPath:
    """One lightpath of a protected or regenerated request, from a transmitter to a receiver."""

    role: str = WORKING
    route: tuple[str, ...]
    links: tuple[str, ...]
    blocks: tuple[Block, ...]
    transceiver_mode: str | None = None
    km: float | None = None
    gsnr_db: float | None = None
    margin_db: float | None = None
    ms: float | None = None

    @property
    def slots(self) -> int:
        return sum(block.slots for block in self.blocks)

    @property
    def place(self) -> Place:
        return Place(self.links, self.blocks)

    def to_dict(self) -> Document:
        figures = {name: value for name in PATH_FIGURES if (value := getattr(self, name)) is not None}
        return {"role": self.role, "route": list(self.route), **self.place.to_dict(), **figures}


def end_to_end(paths: Sequence[LitPath]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The sites and the links of lightpaths that follow one another."""
    sites = tuple(site for at, path in enumerate(paths) for site in path.route[at > 0 :])
    return sites, tuple(link for path in paths for link in path.links)


@dataclass(frozen=True, slots=True)
class Move:
    """One step of the procedure. With `make_before_break` the new place is clear of the old one."""

    id: str
    make_before_break: bool
    old: Place
    new: Place

    def to_dict(self) -> Document:
        places = {"from": self.old.to_dict(), "to": self.new.to_dict()}
        return {"id": self.id, "make_before_break": self.make_before_break, **places}
