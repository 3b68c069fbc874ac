"""Read and write plan.json, and open a plan in any form."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from spectrum_planner.earlier.default_ids import with_stated_ids
from spectrum_planner.errors import Faults, InputError, recording, refuse_unused
from spectrum_planner.formats.document import check_format, looks_like_json, parse_document
from spectrum_planner.formats.moves_table import with_moves_beside
from spectrum_planner.formats.plan_table import (
    ASSIGNMENTS,
    plan_csv,
    plan_from_table,
    plan_workbook,
    saved_warnings,
)
from spectrum_planner.formats.purchases_table import with_purchases_beside
from spectrum_planner.formats.scenario_writer import json_bytes
from spectrum_planner.formats.table_file import table_from_bytes
from spectrum_planner.formats.text import decode, read_bytes
from spectrum_planner.formats.trunks_table import with_trunks_beside
from spectrum_planner.formats.workbooks import Workbook, is_workbook
from spectrum_planner.model.documents import Document, Json
from spectrum_planner.model.places import PATH_FIGURES, WORKING, Block, LitPath, Move, Place
from spectrum_planner.model.plan import (
    COVERS,
    FORMAT,
    MODES,
    OBJECTIVES,
    UNLISTED_WARNINGS,
    Assignment,
    Plan,
    Trunk,
)
from spectrum_planner.model.rows import BY_LINK, UNPROTECTED
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import listed, quoted

_NEEDED = object()
_KINDS = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}
# Each key with its kind, and its value when it is left out.
_BLOCK = {
    **dict.fromkeys(("first_slot", "slots"), (int, _NEEDED)),
    **dict.fromkeys(("n", "m"), (int, None)),
    "center_thz": (float, None),
}
_ASSIGNMENT = {
    "id": (str, _NEEDED),
    "slots": (int, _NEEDED),
    "profit": (float, _NEEDED),
    **dict.fromkeys(("route", "links", "blocks", "lightpaths", "trunks"), (list, ())),
    **dict.fromkeys(("reason", "transceiver_mode", "held_by", "change"), (str, None)),
    **dict.fromkeys(("gbps", "fair_share", "km", "gsnr_db", "margin_db", "ms"), (float, None)),
}
_TRUNK = {
    **_ASSIGNMENT,
    **dict.fromkeys(("route", "links", "blocks"), (list, _NEEDED)),
    "transceiver_mode": (str, _NEEDED),
    "slots": (int, None),
    "profit": (float, 0),
    "protection": (str, UNPROTECTED),
    "disjoint": (str, BY_LINK),
}
_LIGHTPATH = {
    "role": (str, WORKING),
    **dict.fromkeys(("route", "links", "blocks"), (list, _NEEDED)),
    **{name: _ASSIGNMENT[name] for name in PATH_FIGURES},
}
_PLAN = {
    "scenario": (str, ""),
    "mode": (str, _NEEDED),
    "objective": (str, "profit"),
    "algorithm": (str, "unknown"),
    "profit": (float, _NEEDED),
    "bound": (float, _NEEDED),
    "optimal": (bool, False),
    "seconds": (float, 0),
    "assignments": (list, _NEEDED),
    "slots_used": (int, None),
    "slots_bound": (int, None),
    "guarantee": (str, None),
    **dict.fromkeys(("certified", "carries_most"), (bool, None)),
    "notes": (list, ()),
    "bound_covers": (str, ""),
    "max_moves": (int, None),
    **dict.fromkeys(("cost", "cost_bound"), (float, None)),
    **dict.fromkeys(("moves", "earlier_moves", "released", "warnings", "earlier_upgrades"), (list, ())),
    "upgrades": (list, None),
    "trunks": (list, ()),
}
_MOVE = {
    "id": (str, _NEEDED),
    "make_before_break": (bool, _NEEDED),
    "from": (dict, _NEEDED),
    "to": (dict, _NEEDED),
}
_PLACE = dict.fromkeys(("links", "blocks"), (list, _NEEDED))


def load_plan(path: str | os.PathLike[str], scenario: Scenario | None = None) -> Plan:
    """Read plan.json, or with its `scenario` also assignments.csv or plan.xlsx. `check` verifies it."""
    data, origin = read_bytes(Path(path)), str(path)
    if not is_workbook(data) and Path(path).suffix.lower() not in (".csv", ".tsv"):
        text = decode(data, origin)
        if looks_like_json(text) or Path(path).suffix.lower() == ".json":
            plan = plan_from_dict(parse_document(text, origin, is_json=True), origin)
            # A plan that lists no warnings is from before everyday headings were read.
            is_older = plan.warnings is UNLISTED_WARNINGS
            return with_stated_ids(plan, scenario) if scenario and is_older else plan
    if scenario is None:
        raise InputError(f"{origin}: a table of assignments needs its scenario. Pass it as well.")
    known = [site.name for site in scenario.sites]
    with recording() as warned:
        plan, is_groomed = plan_from_table(table_from_bytes(data, origin, ASSIGNMENTS, known=known), scenario)
        plan = with_trunks_beside(plan, Path(path), data, scenario) if is_groomed else plan
        plan = with_moves_beside(plan, Path(path), data, scenario)
        plan = with_purchases_beside(plan, Path(path), data, scenario)
        if scenario.strict:
            refuse_unused(warned.lines())
        # A table has no room for the warnings of the scenario from which it was made, but a workbook has.
        saved = saved_warnings(Workbook(data, origin)) if is_workbook(data) else ()
        return replace(plan, warnings=(*(saved or scenario.warnings), *warned.lines()))


def plan_bytes(plan: Plan, path: Path) -> bytes:
    """A plan as the content of a .json, .csv or .xlsx file, as the path's suffix says."""
    writers = {".json": lambda plan: json_bytes(plan.to_dict()), ".csv": plan_csv, ".xlsx": plan_workbook}
    if path.suffix.lower() not in writers:
        raise InputError(f"{path}: a plan cannot be written with this suffix. Use .json, .csv or .xlsx.")
    return writers[path.suffix.lower()](plan)


def plan_from_dict(document: Document, origin: str) -> Plan:
    """Build a plan from parsed JSON. It checks the keys and their types, not that the plan is valid."""
    check_format(document, origin, FORMAT)
    if "assignments" not in document:
        raise InputError(f"{origin}: this is not a plan. Give the plan.json that `plan` wrote.")
    faults = Faults()
    fields = _fields(document, _PLAN, origin, None, faults)
    for key, allowed in (("mode", MODES), ("objective", OBJECTIVES), ("bound_covers", COVERS)):
        if document.get(key) is not None and fields[key] is not None and fields[key] not in allowed:
            faults.add(
                origin, f"{quoted(fields[key])} is not known. Use one of {listed(allowed)}.", column=key
            )
    for key, kind, spec in (("assignments", Assignment, _ASSIGNMENT), ("trunks", Trunk, _TRUNK)):
        records = enumerate(fields[key] or (), start=1)
        fields[key] = tuple(
            kind(**_given(each, spec, f"{origin}, {key}", row, faults)) for row, each in records
        )
    for key in ("moves", "earlier_moves"):
        records = enumerate(fields[key] or (), start=1)
        fields[key] = tuple(_move(record, f"{origin}, {key}", row, faults) for row, record in records)
    faults.raise_if_any()
    fields.update(notes=_texts(fields["notes"]), released=_texts(fields["released"]))
    fields["earlier_upgrades"] = _texts(fields["earlier_upgrades"])
    if fields["upgrades"] is not None or fields["earlier_upgrades"]:
        fields["upgrades"] = _texts(fields["upgrades"])
    fields["warnings"] = _texts(fields["warnings"]) if "warnings" in document else UNLISTED_WARNINGS
    if fields["max_moves"] is None and (fields["moves"] or fields["earlier_moves"] or fields["released"]):
        fields["max_moves"] = len(fields["moves"])
    return Plan(**fields)


def _given(
    record: object, spec: Mapping[str, tuple[type, object]], origin: str, row: int, faults: Faults
) -> Document:
    """The fields of an assignment or a trunk."""
    given = _placed(record, spec, origin, row, faults)
    paths = (_placed(each, _LIGHTPATH, origin, row, faults) for each in given["lightpaths"] or ())
    given["lightpaths"] = tuple(
        LitPath(**path | {"transceiver_mode": path["transceiver_mode"] or given["transceiver_mode"]})
        for path in paths
    )
    if given["slots"] is None:
        given["slots"] = sum(block.slots or 0 for block in given["blocks"])
    return given | {"trunks": _texts(given["trunks"])}


def _placed(
    record: object, spec: Mapping[str, tuple[type, object]], origin: str, row: int, faults: Faults
) -> Document:
    fields = _fields(record, spec, origin, row, faults)
    blocks = _blocks(fields["blocks"], origin, row, faults)
    return fields | {"route": _texts(fields["route"]), "links": _texts(fields["links"]), "blocks": blocks}


def _move(record: object, origin: str, row: int, faults: Faults) -> Move:
    move = _fields(record, _MOVE, origin, row, faults)
    ends = (move[key] or {"links": [], "blocks": []} for key in ("from", "to"))
    places = (_fields(each, _PLACE, origin, row, faults) for each in ends)
    old, new = (Place(_texts(each["links"]), _blocks(each["blocks"], origin, row, faults)) for each in places)
    return Move(move["id"], move["make_before_break"], old, new)


def _blocks(records: Sequence[object] | None, origin: str, row: int, faults: Faults) -> tuple[Block, ...]:
    return tuple(Block(**_fields(block, _BLOCK, origin, row, faults)) for block in records or ())


def _texts(values: Sequence[object] | None) -> tuple[str, ...]:
    return tuple(map(str, values or ()))


def _fields(
    record: object, spec: Mapping[str, tuple[type, object]], origin: str, row: int | None, faults: Faults
) -> Document:
    fields = dict.fromkeys(spec)
    if not isinstance(record, dict):
        faults.add(origin, f"{quoted(record)} is not an object. Write keys with values, in {{ }}.", row)
        return fields
    for key, (kind, default) in spec.items():
        value = record.get(key)
        if value is None and default is _NEEDED:
            faults.add(origin, f"it is missing. Add it, as {_KINDS[kind]}.", row, key)
        elif value is None:
            fields[key] = default
        elif _is_kind(value, kind):
            fields[key] = int(value) if kind is int else value
        else:
            faults.add(origin, f"{quoted(value)} is not {_KINDS[kind]}. Correct it.", row, key)
    return fields


def _is_kind(value: Json, kind: type) -> bool:
    if kind not in (int, float):
        return type(value) is kind
    is_number = type(value) in (int, float) and abs(value) < 1e100 and math.isfinite(value)
    return is_number and (kind is float or value == int(value))
