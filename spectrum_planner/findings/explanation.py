"""What `explain` found out about one request, as plain data for the terminal, the charts and the reports."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from spectrum_planner.model.documents import Document
from spectrum_planner.model.places import Block, LitPath, Move
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.scenario.movable import after_moves
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import Dark, as_built

UNSERVED, SHORT, SERVED = "unserved", "short", "served"


@dataclass(frozen=True, kw_only=True)
class Remedy:
    """One way to give the request more. `plan` has it applied, and has passed the verifier on `scenario`."""

    kind: str
    ids: tuple[str, ...]
    profit: float  # The change to the plan's.
    proved: bool  # That no remedy of this kind is better.
    action: str  # What to do, as a sentence.
    result: str  # What the request then gets.
    assignment: Assignment
    moves: tuple[Move, ...] = ()  # From where the explained plan has each channel, in order.
    scenario: Scenario = field(repr=False)
    plan: Plan = field(repr=False)

    @property
    def links(self) -> tuple[str, ...]:
        return self.assignment.links

    @property
    def blocks(self) -> tuple[Block, ...]:
        return self.assignment.blocks

    @property
    def text(self) -> str:
        return f"{self.action} {self.result}" + " It is not proved the best of its kind." * (not self.proved)

    def to_dict(self) -> Document:
        given = self.assignment
        extras = {
            "gbps": given.gbps,
            "transceiver_mode": given.transceiver_mode,
            "lightpaths": [path.to_dict() for path in given.lightpaths],
            "trunks": list(given.trunks),
            "moves": [move.to_dict() for move in self.moves],
        }
        return {
            "kind": self.kind,
            "ids": list(self.ids),
            "profit": self.profit,
            **given.place.to_dict(),
            "route": list(given.route),
            **{key: value for key, value in extras.items() if value},
            "proved": self.proved,
            "text": self.text,
        }


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """Why a request got what it did. For one that lost out, it has the best remedy of each kind that works."""

    id: str
    status: str
    reason: str | None
    sentences: tuple[str, ...]
    remedies: tuple[Remedy, ...] = ()
    undecided: tuple[str, ...] = ()  # The kinds of which no remedy was found, though one may exist.
    # Its lightpaths if it has all that it asked for. If not, those of its shortest route that come nearest to fitting.
    lightpaths: tuple[LitPath, ...] = field(default=(), repr=False)

    def to_dict(self) -> Document:
        return {
            "id": self.id,
            "status": self.status,
            "reason": self.reason,
            "sentences": list(self.sentences),
            "undecided": list(self.undecided),
            "remedies": [remedy.to_dict() for remedy in self.remedies],
        }

    def __str__(self) -> str:
        return "\n".join([*self.sentences, *(f"{each.kind}: {each.text}" for each in self.remedies)])


class Held(NamedTuple):
    """A range of slots that a plan has on one link."""

    id: str  # Empty for reserved spectrum with no name.
    first_slot: int
    slots: int
    is_reserved: bool
    is_dark: bool = False

    def meets(self, block: Block, guard: int) -> bool:
        return self.first_slot < block.end + guard and block.first_slot < self.first_slot + self.slots + guard


def held_on(
    scenario: Scenario, plan: Plan, links: Collection[str], client: str = ""
) -> dict[str, list[Held]]:
    """What holds the spectrum of these links once the plan is carried out. The trunks of `client` bear its id."""
    ridden = {name for given in plan.assignments if given.id == client for name in given.trunks}
    held: dict[str, list[Held]] = {name: [] for name in links}
    numbers = {name: scenario.network.link_number[name] for name in links}
    for hold in as_built(after_moves(scenario, (*plan.earlier_moves, *plan.moves)), plan.owned).holds:
        is_dark = isinstance(hold.row, Dark)
        for name in (name for name, number in numbers.items() if number in hold.links):
            held[name].append(Held(hold.row.id or "", hold.first_slot, hold.slots, not is_dark, is_dark))
    for given in (*plan.assignments, *plan.trunks):
        holder = client if given.id in ridden else given.id
        for place in given.places:
            for name in held.keys() & place.links:
                held[name] += [Held(holder, block.first_slot, block.slots, False) for block in place.blocks]
    return held


def in_the_way(held: Collection[Held], path: LitPath, request: str, guard: int) -> list[Held]:
    """Those of one link's ranges that a lightpath of this request would meet."""
    others = (each for each in held if each.is_reserved or (each.id != request and not each.is_dark))
    return [each for each in others if any(each.meets(block, guard) for block in path.blocks)]
