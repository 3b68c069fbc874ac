"""A plan: who gets which slots on which route, and how good that is proved to be."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TYPE_CHECKING

from spectrum_planner.errors import InputError
from spectrum_planner.model.display import html_card
from spectrum_planner.model.documents import Document
from spectrum_planner.model.places import BLOCK_COLUMNS, NEW, PATH_FIGURES, Block, LitPath, Move, Place
from spectrum_planner.model.rows import BY_LINK, UNPROTECTED
from spectrum_planner.words import amount, counted, join_names, quoted, suggestion

if TYPE_CHECKING:
    from pandas import DataFrame


FORMAT = 1
CONTIGUOUS, NON_CONTIGUOUS = MODES = ("contiguous", "non-contiguous")
OBJECTIVES = ("profit", "spectrum", "fair", "cost")
AT_MINIMUM = ("spectrum", "cost")  # These objectives serve every request, with no more than it needs.
NO_ROUTE, OUT_OF_REACH, NO_SPECTRUM = "no-route", "out-of-reach", "no-spectrum"
NO_DISJOINT_ROUTE, UNPROFITABLE = "no-disjoint-route", "unprofitable"
# The reason of a live request that is served without the protection that it has gained.
LEFT_UNPROTECTED = "unprotected"
ALL_ROUTES, CANDIDATE_ROUTES = COVERS = ("all-routes", "candidate-routes")
ON_CANDIDATES = " on the candidate routes"
CANDIDATES_NOTE = "The bound covers all candidate routes"

_ASSIGNMENT_EXTRAS = ("reason", "gbps", "transceiver_mode", "fair_share", "held_by")
_ADDED = ("km", "gsnr_db", "margin_db", "change", "ms")
# A table has these in the order in which they were added, so that no older column moves.
_LAST_COLUMNS = ("km", "gsnr_db", "margin_db", "change", "role", "lightpath", "ms", "trunks")
_PLAN_EXTRAS = ("slots_used", "slots_bound", "guarantee", "certified", "cost", "cost_bound", "carries_most")


class _Unstated(str):
    """What an older plan's notes imply. It is not written out, so that the plan is saved as it was."""


class _Unlisted(tuple[str, ...]):
    """The warnings of a plan from before plans had them. They are not written out either."""


UNLISTED_WARNINGS = _Unlisted()


@dataclass(frozen=True, slots=True, kw_only=True)
class Assignment:
    """What one request got. An unserved request has no blocks, and a `reason`.

    A protected or regenerated one lists its `lightpaths`, the working ones first. Its own route then is the
    working one from end to end, and its blocks, mode and signal are those of the first lightpath.

    A groomed request is served without blocks. It lists its `trunks`, and its route is its whole way over them.
    """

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
    lightpaths: tuple[LitPath, ...] = ()
    ms: float | None = None  # The one-way delay of the working route.
    trunks: tuple[str, ...] = ()  # Their ids, from source to target.

    @property
    def is_served(self) -> bool:
        return bool(self.blocks or self.trunks)

    @property
    def place(self) -> Place:
        return Place(self.links, self.blocks)

    @property
    def paths(self) -> tuple[LitPath, ...]:
        """Every lightpath, also if there is only one."""
        if self.lightpaths or not self.blocks:
            return self.lightpaths
        figures = {name: getattr(self, name) for name in PATH_FIGURES}
        return (LitPath(route=self.route, links=self.links, blocks=self.blocks, **figures),)

    @property
    def places(self) -> list[Place]:
        return [path.place for path in self.lightpaths] or [self.place] * bool(self.blocks)

    def channels(self, optical: bool) -> list[Place]:
        """What can be retuned by one move: each lightpath, but both together under `optical` protection."""
        if optical:
            return [Place(tuple(link for place in self.places for link in place.links), self.blocks)]
        return self.places

    def with_blocks(self, change: Callable[[Place], tuple[Block, ...]]) -> "Assignment":
        """A copy with the blocks of each lightpath changed."""
        paths = tuple(replace(path, blocks=change(path.place)) for path in self.lightpaths)
        return replace(self, blocks=paths[0].blocks if paths else change(self.place), lightpaths=paths)

    def in_role(self, role: str) -> list[LitPath]:
        return [path for path in self.paths if path.role == role]

    @property
    def regenerators(self) -> list[str]:
        """The sites at which one lightpath ends and the next begins."""
        return [
            later.route[0]
            for path, later in pairwise(self.lightpaths)
            if path.role == later.role and later.route
        ]


@dataclass(frozen=True, slots=True, kw_only=True)
class Trunk(Assignment):
    """One carrier in one mode, which groomed requests share. `gbps` is what it can carry, and it has no profit."""

    protection: str = UNPROTECTED
    disjoint: str = BY_LINK

    def to_dict(self) -> Document:
        document = {key: value for key, value in assignment_dict(self).items() if key != "profit"}
        rules = {"protection": self.protection, "disjoint": self.disjoint}
        return document | (rules if self.protection != UNPROTECTED else {})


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
    # Of transceivers, upgrades and switching, if any costs or that is the objective.
    cost: float | None = None
    cost_bound: float | None = None
    warnings: tuple[str, ...] = ()  # Of reading the scenario.
    # True if no request states a profit, so that what is carried comes before what it costs.
    carries_most: bool | None = None
    upgrades: tuple[str, ...] | None = None  # The ids of those that it buys. None if none is on offer.
    earlier_upgrades: tuple[str, ...] = ()  # Those that the earlier plan owned, which are free.
    trunks: tuple[Trunk, ...] = ()

    def __post_init__(self) -> None:
        if not self.bound_covers:
            on_candidates = any(note.startswith(CANDIDATES_NOTE) for note in self.notes)
            object.__setattr__(self, "bound_covers", _Unstated(COVERS[on_candidates]))

    @property
    def gap(self) -> float:
        """1 − profit / bound, or for the least cost 1 − cost_bound / cost."""
        if self.objective == "cost":
            return max(0.0, 1 - (self.cost_bound or 0) / self.cost) if self.cost else 0.0
        if self.bound < 0:  # Required requests may cost more than they earn.
            return max(0.0, self.profit / self.bound - 1)
        return max(0.0, 1 - self.profit / self.bound) if self.bound else float(self.profit < 0)

    @property
    def served(self) -> int:
        return sum(assignment.is_served for assignment in self.assignments)

    @property
    def owned(self) -> frozenset[str]:
        """The upgrades whose spectrum it may use."""
        return frozenset((*self.earlier_upgrades, *(self.upgrades or ())))

    def to_dict(self) -> Document:
        """The plan in format 1."""
        head = ("scenario", "mode", "objective", "algorithm", "profit", "bound", "gap", "optimal", "seconds")
        return {
            "format": FORMAT,
            **{key: getattr(self, key) for key in head},
            **_filled(self, _PLAN_EXTRAS),
            **({} if isinstance(self.bound_covers, _Unstated) else {"bound_covers": self.bound_covers}),
            "notes": list(self.notes),
            **({} if isinstance(self.warnings, _Unlisted) else {"warnings": list(self.warnings)}),
            **_upgrade_keys(self),
            **_live_keys(self),
            **({"trunks": [trunk.to_dict() for trunk in self.trunks]} if self.trunks else {}),
            "assignments": [assignment_dict(assignment) for assignment in self.assignments],
        }

    def to_frame(self, table: str = "assignments") -> "DataFrame":
        """A DataFrame with the rows of assignments.csv, or for the table "trunks" with those of trunks.csv."""
        import pandas as pd

        from spectrum_planner.model.trunks import trunk_table

        tables = {"assignments": block_table, "trunks": trunk_table}
        if table not in tables:
            raise InputError(f"a plan has no table {quoted(table)}. {suggestion(str(table), tables)}")
        header, rows = tables[table](self)
        whole = dict.fromkeys(("first_slot", "slots", "n", "m"), "Int64")
        return pd.DataFrame(rows, columns=header).astype(whole)

    def __repr__(self) -> str:
        return f"<Plan {quoted(self.scenario)}: {headline(self)}>"

    def _repr_html_(self) -> str:
        return html_card(self.scenario, headline(self), self.to_frame())


def achieved(plan: Plan) -> tuple[str, float, float]:
    """What the plan's objective measures: its name, the plan's figure, and the proved limit on that."""
    if plan.slots_used is not None:
        return "Slots used", plan.slots_used, plan.slots_bound or 0
    if plan.objective == "cost":
        return "Cost", plan.cost or 0, plan.cost_bound or 0
    return "Profit", plan.profit, plan.bound


def percent_gap(plan: Plan) -> str:
    """The plan's gap as text. A gap that exists is never rounded down to zero."""
    return "under 0.01%" if 0 < plan.gap < 0.00005 else f"{plan.gap:.2%}"


def scope(plan: Plan) -> str:
    """The words that must follow any claim of the plan which does not cover every other plan."""
    routes = ON_CANDIDATES * (plan.bound_covers == CANDIDATE_ROUTES)
    is_all_new = not plan.released and all(
        each.change in (None, NEW) for each in (*plan.assignments, *plan.trunks)
    )
    carrying = " while carrying as much" * bool(plan.carries_most)
    return routes + carrying + within_moves(plan.max_moves, is_all_new)


def within_moves(max_moves: int | None, is_all_new: bool = False) -> str:
    """If every request is new, only a reserved channel could move."""
    if max_moves is None:
        return ""
    if is_all_new and not max_moves:
        return " if no reserved channel is moved"
    return f" with at most {counted(max_moves, 'move')}" if max_moves else " with no moves"


def headline(plan: Plan) -> str:
    """The plan in one line: its mode, its quality and how many requests it serves."""
    if plan.objective == "spectrum":
        quality = f"{plan.slots_used} slots used, at least {plan.slots_bound} needed"
    elif plan.objective == "cost":
        quality = f"cost {amount(plan.cost or 0)}, at least {amount(plan.cost_bound or 0)} needed"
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
    if any(given.lightpaths for given in plan.assignments):
        filled |= {"role", "lightpath"}
    if plan.trunks:
        filled.add("trunks")
    added = [name for name in _LAST_COLUMNS if name in filled]
    header = ["id", "route", "links", *BLOCK_COLUMNS, "profit", *extras, "mode", *added]
    rows = (row | {"mode": plan.mode} for given in plan.assignments for row in block_rows(given))
    return header, [[row.get(name) for name in header] for row in rows]


def block_rows(given: Assignment) -> Iterator[Document]:
    """The profit and Gb/s stand with the first lightpath, so that their columns add up."""
    own = {name: getattr(given, name) for name in ("id", "profit", *_ASSIGNMENT_EXTRAS, *_ADDED)}
    if not given.blocks:
        way = {name: join_names(getattr(given, name)) for name in ("route", "links")}
        yield own | way | {"slots": 0, "trunks": join_names(given.trunks) or None}
    for number, path in enumerate(given.paths, start=1):
        row = own | {"route": join_names(path.route), "links": join_names(path.links), "role": path.role}
        row |= {"lightpath": number, **{name: getattr(path, name) for name in PATH_FIGURES}}
        for block in path.blocks:
            totals = {
                name: own[name]
                for name in ("profit", "gbps")
                if own[name] and (number > 1 or len(path.blocks) > 1)
            }
            shares = {
                name: _part(total, block.slots * (number == 1), given.slots) for name, total in totals.items()
            }
            yield row | block.to_dict() | shares


def _part(total: float, slots: int, of: int) -> float:
    part = float(f"{total * slots / of:.15g}")
    return int(part) if part.is_integer() else part


def _filled(item: object, names: tuple[str, ...]) -> Document:
    return {name: value for name in names if (value := getattr(item, name)) is not None}


def _upgrade_keys(plan: Plan) -> Document:
    if plan.upgrades is None:
        return {}
    has_earlier = plan.earlier_upgrades or plan.max_moves is not None
    earlier = {"earlier_upgrades": list(plan.earlier_upgrades)} if has_earlier else {}
    return {"upgrades": list(plan.upgrades), **earlier}


def _live_keys(plan: Plan) -> Document:
    if plan.max_moves is None:
        return {}
    earlier = {"earlier_moves": [move.to_dict() for move in plan.earlier_moves]} if plan.earlier_moves else {}
    moves = [move.to_dict() for move in plan.moves]
    return {"max_moves": plan.max_moves, "moves": moves, **earlier, "released": list(plan.released)}


def assignment_dict(given: Assignment) -> Document:
    return {
        "id": given.id,
        "route": list(given.route),
        "links": list(given.links),
        "slots": given.slots,
        "profit": given.profit,
        "blocks": [block.to_dict() for block in given.blocks],
        **_filled(given, (*_ASSIGNMENT_EXTRAS, *_ADDED)),
        **({"lightpaths": [path.to_dict() for path in given.lightpaths]} if given.lightpaths else {}),
        **({"trunks": list(given.trunks)} if given.trunks else {}),
    }
