"""A plan: who gets which slots on which route, and how good that is proved to be."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from spectrum_planner.model.display import html_card
from spectrum_planner.model.documents import Document
from spectrum_planner.model.places import BLOCK_COLUMNS, Block, Move, Place
from spectrum_planner.words import amount, counted, join_names, quoted

if TYPE_CHECKING:
    from pandas import DataFrame


FORMAT = 1
CONTIGUOUS, NON_CONTIGUOUS = MODES = ("contiguous", "non-contiguous")
OBJECTIVES = ("profit", "spectrum", "fair")
NO_ROUTE, OUT_OF_REACH, NO_SPECTRUM = "no-route", "out-of-reach", "no-spectrum"
ALL_ROUTES, CANDIDATE_ROUTES = COVERS = ("all-routes", "candidate-routes")
ON_CANDIDATES = " on the candidate routes"
CANDIDATES_NOTE = "The bound covers all candidate routes"

_ASSIGNMENT_EXTRAS = ("reason", "gbps", "transceiver_mode", "fair_share", "held_by")
# These come last in a table, so that no older column moves.
_ADDED = ("km", "gsnr_db", "margin_db", "change")
_PLAN_EXTRAS = ("slots_used", "slots_bound", "guarantee", "certified")


class _Unstated(str):
    """What an older plan's notes imply. It is not written out, so that the plan is saved as it was."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Assignment:
    """What one request got. An unserved request has no blocks, and a `reason`."""

    id: str
    route: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    slots: int = 0
    profit: float = 0
    blocks: tuple[Block, ...] = ()
    reason: str | None = None
    gbps: float | None = None
    transceiver_mode: str | None = None
    fair_share: float | None = None
    held_by: str | None = None
    km: float | None = None
    gsnr_db: float | None = None
    margin_db: float | None = None
    change: str | None = None  # On a live network: kept, widened, moved or new.

    @property
    def place(self) -> Place:
        return Place(self.links, self.blocks)


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    """What each request gets, and how good that is proved to be.

    `bound` limits the profit of any plan of this mode. `optimal` means proved best for the objective.
    `bound_covers` says whether those proofs hold for all routes, or only for the candidates.

    A plan of a live network has `max_moves`, and its proofs hold for plans with no more moves than that.
    `earlier_moves` were made by earlier plans, and the scenario's reserved table does not show them yet.
    """

    scenario: str
    mode: str
    objective: str
    algorithm: str
    profit: float
    bound: float
    optimal: bool
    seconds: float = field(compare=False)
    assignments: tuple[Assignment, ...]
    slots_used: int | None = None
    slots_bound: int | None = None
    guarantee: str | None = None
    certified: bool | None = None
    notes: tuple[str, ...] = ()
    bound_covers: str = ""
    max_moves: int | None = None
    moves: tuple[Move, ...] = ()
    earlier_moves: tuple[Move, ...] = ()
    released: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.bound_covers:
            on_candidates = any(note.startswith(CANDIDATES_NOTE) for note in self.notes)
            object.__setattr__(self, "bound_covers", _Unstated(COVERS[on_candidates]))

    @property
    def gap(self) -> float:
        """1 − profit / bound."""
        return max(0.0, 1 - self.profit / self.bound) if self.bound else 0.0

    @property
    def served(self) -> int:
        return sum(bool(assignment.blocks) for assignment in self.assignments)

    def to_dict(self) -> Document:
        """The plan in format 1."""
        head = ("scenario", "mode", "objective", "algorithm", "profit", "bound", "gap", "optimal", "seconds")
        return {
            "format": FORMAT,
            **{key: getattr(self, key) for key in head},
            **_filled(self, _PLAN_EXTRAS),
            **({} if isinstance(self.bound_covers, _Unstated) else {"bound_covers": self.bound_covers}),
            "notes": list(self.notes),
            **_live_keys(self),
            "assignments": [_assignment_dict(assignment) for assignment in self.assignments],
        }

    def to_frame(self) -> "DataFrame":
        """A DataFrame with a row for each block and one for each unserved request."""
        import pandas as pd

        header, rows = block_table(self)
        whole = dict.fromkeys(("first_slot", "slots", "n", "m"), "Int64")
        return pd.DataFrame(rows, columns=header).astype(whole)

    def __repr__(self) -> str:
        return f"<Plan {quoted(self.scenario)}: {headline(self)}>"

    def _repr_html_(self) -> str:
        return html_card(self.scenario, headline(self), self.to_frame())


def percent_gap(plan: Plan) -> str:
    """The plan's gap as text. A gap that exists is never rounded down to zero."""
    return "under 0.01%" if 0 < plan.gap < 0.00005 else f"{plan.gap:.2%}"


def scope(plan: Plan) -> str:
    """The words that must follow any claim of the plan which does not cover every route and every move."""
    return ON_CANDIDATES * (plan.bound_covers == CANDIDATE_ROUTES) + within_moves(plan.max_moves)


def within_moves(max_moves: int | None) -> str:
    if max_moves is None:
        return ""
    return f" with at most {counted(max_moves, 'move')}" if max_moves else " with no moves"


def headline(plan: Plan) -> str:
    """The plan in one line: its mode, its quality and how many requests it serves."""
    if plan.objective == "spectrum":
        quality = f"{plan.slots_used} slots used, at least {plan.slots_bound} needed"
    elif plan.objective == "fair":
        quality = f"fair, profit {amount(plan.profit)}"
    else:
        quality = f"profit {amount(plan.profit)}, bound {amount(plan.bound)}, gap {percent_gap(plan)}"
    served = f"{plan.served:,} of {len(plan.assignments):,} served"
    claimed = scope(plan) if plan.optimal or plan.objective != "fair" else ""
    return f"{plan.mode}, {quality}{' (optimal)' if plan.optimal else ''}{claimed}, {served}"


def block_table(plan: Plan) -> tuple[list[str], list[list[object]]]:
    """The header and rows of assignments.csv. A request's profit and Gb/s are shared among its blocks."""
    filled = {
        name
        for name in (*_ASSIGNMENT_EXTRAS, *_ADDED)
        if any(getattr(each, name) is not None for each in plan.assignments)
    }
    extras = [name for name in _ASSIGNMENT_EXTRAS if name == "reason" or name in filled]
    added = [name for name in _ADDED if name in filled]
    rows = []
    for given in plan.assignments:
        where = [given.id, join_names(given.route), join_names(given.links)]
        for block in given.blocks or (None,):
            what = [getattr(block, name) for name in BLOCK_COLUMNS] if block else [None, 0, None, None, None]
            values = {name: getattr(given, name) for name in ("profit", *extras)}
            if block and len(given.blocks) > 1:
                for name in ("profit", "gbps"):
                    if values.get(name):
                        values[name] = _part(values[name], block.slots, given.slots)
            rows.append(
                [*where, *what, *values.values(), plan.mode, *(getattr(given, name) for name in added)]
            )
    return ["id", "route", "links", *BLOCK_COLUMNS, "profit", *extras, "mode", *added], rows


def _part(total: float, slots: int, of: int) -> float:
    part = float(f"{total * slots / of:.15g}")
    return int(part) if part.is_integer() else part


def _filled(item: object, names: tuple[str, ...]) -> Document:
    return {name: value for name in names if (value := getattr(item, name)) is not None}


def _live_keys(plan: Plan) -> Document:
    if plan.max_moves is None:
        return {}
    earlier = {"earlier_moves": [move.to_dict() for move in plan.earlier_moves]} if plan.earlier_moves else {}
    moves = [move.to_dict() for move in plan.moves]
    return {"max_moves": plan.max_moves, "moves": moves, **earlier, "released": list(plan.released)}


def _assignment_dict(given: Assignment) -> Document:
    return {
        "id": given.id,
        "route": list(given.route),
        "links": list(given.links),
        "slots": given.slots,
        "profit": given.profit,
        "blocks": [block.to_dict() for block in given.blocks],
        **_filled(given, (*_ASSIGNMENT_EXTRAS, *_ADDED)),
    }
