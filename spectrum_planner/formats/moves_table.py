"""The moves as a procedure to follow line by line: moves.csv, or the sheet "moves", written and read back."""

from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

from spectrum_planner import limits
from spectrum_planner.errors import Faults, warn
from spectrum_planner.formats.spreadsheet import as_written, csv_bytes
from spectrum_planner.formats.table_file import open_table, sheet_if_workbook
from spectrum_planner.model.places import Block, Move, Place
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.tables.columns import Column, Schema
from spectrum_planner.tables.reader import Row, read_rows
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values import cells
from spectrum_planner.tables.values.frequencies import grid_frequency
from spectrum_planner.words import as_known, join_names

MOVES_FILE = "moves.csv"
_ENDS = ("from", "to")
_FIGURES = ("center_thz", "n", "m", "first_slot", "slots")
_DONE = "done"  # The step of a move that an earlier plan made.


def _step(cell: object, mark: str) -> int:
    return 0 if str(cell).strip().lower() == _DONE else cells.whole(1)(cell, mark)


MOVES = Schema(
    "moves",
    [
        Column("step", _step, needed=True),
        Column("id", cells.text, needed=True),
        Column("make_before_break", cells.flag, needed=True),
        *(Column(f"{end}_center_thz", grid_frequency, unit="thz") for end in _ENDS),
        *(Column(f"{end}_{name}", cells.whole(), numeric=True) for end in _ENDS for name in _FIGURES[1:]),
        *(Column(f"{end}_links", cells.names, needed=True) for end in _ENDS),
    ],
    most_rows=limits.REQUESTS,
)


def moves_table(plan: Plan) -> tuple[list[str], list[list[object]]]:
    """The header and rows. A channel in several blocks has a row for each, with the same step."""
    steps = [*((_DONE, move) for move in plan.earlier_moves), *enumerate(plan.moves, start=1)]
    rows = [
        [
            step,
            move.id,
            "yes" if move.make_before_break else "no",
            *(getattr(block, name, None) for block in blocks for name in _FIGURES),
            join_names(move.old.links),
            join_names(move.new.links),
        ]
        for step, move in steps
        for blocks in zip_longest(move.old.blocks, move.new.blocks)
    ]
    figures = [f"{end}_{name}" for end in _ENDS for name in _FIGURES]
    return ["step", "id", "make_before_break", *figures, "from_links", "to_links"], rows


def moves_csv(plan: Plan) -> bytes:
    return csv_bytes(*moves_table(plan))


def with_moves_beside(plan: Plan, path: Path, data: bytes, scenario: Scenario) -> Plan:
    """A plan that was read from a table, with the moves in its workbook or in the moves.csv beside it.

    Only the table of a live network has changes, so a moves.csv that some other run left is not read.
    """
    is_live = any(given.change for given in (*plan.assignments, *plan.trunks))
    if sheet := sheet_if_workbook(data, str(path), "moves"):
        return _with_moves(plan, sheet, scenario)
    if is_live and path.with_name(MOVES_FILE).is_file():
        return _with_moves(plan, open_table(path.with_name(MOVES_FILE), MOVES), scenario)
    if is_live and any(row.movable for row in scenario.reserved):
        warn(
            f"{path}: there is no {MOVES_FILE} beside it, so the movable channels are taken not to have moved."
        )
    return plan


def _with_moves(plan: Plan, sheet: Sheet, scenario: Scenario) -> Plan:
    faults = Faults()
    groups: dict[tuple[int, str], list[Row]] = {}
    ids = {each.id for each in scenario.requests} | {row.id for row in scenario.reserved if row.id}
    for row in read_rows(as_written(sheet), MOVES, faults):
        for end in _ENDS:
            if row.has(f"{end}_first_slot") != row.has(f"{end}_slots"):
                row.fault(f"{end}_slots", f"give both {end}_first_slot and {end}_slots.")
        if not any(row.has(f"{end}_slots") for end in _ENDS):
            row.fault("from_slots", "is empty. A move needs its first_slot and slots, from and to.")
        groups.setdefault((row.get("step", 0), as_known(row.get("id", ""), ids)), []).append(row)
    faults.raise_if_any()
    steps = [
        (step, Move(name, rows[0]["make_before_break"], *(_place(rows, end, scenario) for end in _ENDS)))
        for (step, name), rows in sorted(groups.items(), key=lambda group: group[0][0])
    ]
    moves, earlier = (tuple(move for step, move in steps if bool(step) == now) for now in (True, False))
    return replace(plan, max_moves=len(moves), moves=moves, earlier_moves=earlier)


def _place(rows: list[Row], end: str, scenario: Scenario) -> Place:
    links = tuple(scenario.network.find_link(name) or name for name in rows[0][f"{end}_links"])
    blocks = ({name: row[key] for name in _FIGURES if (key := f"{end}_{name}") in row} for row in rows)
    return Place(links, tuple(Block(**block) for block in blocks if "slots" in block))
