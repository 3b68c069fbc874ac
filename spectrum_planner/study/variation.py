"""The keys that a sweep can vary, and the scenario and options that one combination stands for."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from spectrum_planner.errors import Faults, InputError
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.documents import Document
from spectrum_planner.model.grid import Grid
from spectrum_planner.model.plan import MODES, OBJECTIVES
from spectrum_planner.model.rows import Request, Reserved
from spectrum_planner.model.settings import ROUTINGS
from spectrum_planner.planning.options import ALGORITHMS, Options, checked_options
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.checks.settings import read_settings
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.tables.values import cells, frequencies
from spectrum_planner.words import quoted, suggestion

Values = Mapping[str, str | float]  # One combination, by key.
MOST_RUNS = 10_000
_NONE = "none"
_IN_SLOTS = {"end_thz": "slots", "guard_ghz": "guard_slots"}
_OPTIONS: dict[str, Callable[[object, str], str | float]] = {
    "mode": cells.choice(*MODES),
    "objective": cells.choice(*OBJECTIVES),
    "algorithm": cells.choice(*ALGORITHMS),
    **dict.fromkeys(("seed", "epsilon", "time_limit", "max_blocks", "max_moves"), cells.number),
}
# A number out of range is left for its run to refuse, so that the other runs go on.
_PARSERS: dict[str, Callable[[object, str], str | float]] = {
    **dict.fromkeys(schemas.SETTING_NAMES, cells.number),
    "name": cells.text,
    "routing": cells.choice(*ROUTINGS),
    **dict.fromkeys(("one_way", "strict", "groom"), cells.flag),
    "start_thz": frequencies.grid_frequency,
    "end_thz": frequencies.frequency,
    "guard_ghz": cells.number,
    "max_detour": lambda cell, mark: (
        _NONE if str(cell).strip().lower() == _NONE else cells.number(cell, mark)
    ),
    "demand": cells.number,
    **_OPTIONS,
}


def checked_values(vary: Iterable[tuple[str, Iterable[object]]]) -> dict[str, list[str | float]]:
    """Parse the values of each varied key, without repeats. Raises InputError for a bad key or value."""
    checked: dict[str, list[str | float]] = {}
    for typed, given in vary:
        key = str(typed).strip().lower().replace("-", "_")
        if key not in _PARSERS:
            raise InputError(f"vary: no key {quoted(typed)}. {suggestion(key, _PARSERS)}")
        if key in checked:
            raise InputError(f"vary, {key}: it is given twice. List all its values at once.")
        values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        if not values or any(map(cells.is_blank, values)):
            raise InputError(f"vary, {key}: a value is missing. Write {key}=V1,V2,…")
        try:
            checked[key] = list(dict.fromkeys(_PARSERS[key](value, ".") for value in values))
        except cells.CellError as error:
            raise InputError(f"vary, {key}: {error}") from None
    for key, twin in _IN_SLOTS.items():
        if key in checked and twin in checked:
            raise InputError(f"vary, {key}: it sets {twin}, which is varied too. Vary one of them.")
    if not checked:
        raise InputError("vary: nothing is varied. Name a key and its values, such as slots=320,384.")
    if math.prod(map(len, checked.values())) > MOST_RUNS:
        raise InputError(f"vary: over the limit of {MOST_RUNS:,} combinations. Vary fewer values.")
    return checked


def varied_options(options: Mapping[str, object], values: Values) -> Options:
    """Raises InputError for a value of the wrong type or size."""
    unchecked: Document = {**options, **{key: values[key] for key in values if key in _OPTIONS}}
    return checked_options(**unchecked)


def varied_scenario(scenario: Scenario, values: Values) -> Scenario:
    """The scenario with one combination's settings, and with its requests scaled by `demand`."""
    changes: dict[str, object] = {key: values[key] for key in values if key in schemas.SETTING_NAMES}
    if changes.get("max_detour") == _NONE:
        changes["max_detour"] = None
    if scenario.bands and values.keys() & {"slots", "start_thz", "end_thz"}:
        raise InputError(
            "the bands set slots, start_thz and end_thz, so those cannot be varied. Change the bands."
        )
    changes |= _in_slots(scenario, values)
    if changes.keys() & {"slots", "slot_ghz", "start_thz"}:
        changes["reserved"] = _reserved_within(scenario, _grid(scenario, changes))
    if (demand := float(values.get("demand", 1))) <= 0:
        raise InputError(f"demand: {demand:g} is too small. Use a factor above 0.")
    if demand != 1:
        changes["requests"] = [_scaled(request, as_fraction(demand)) for request in scenario.requests]
    return scenario.replace(**changes) if changes else scenario


def _in_slots(scenario: Scenario, values: Values) -> dict[str, int]:
    """The settings in slots that `end_thz` and `guard_ghz` stand for."""
    if not (in_hz := {key: values[key] for key in _IN_SLOTS if key in values}):
        return {}
    grid = {key: values.get(key, getattr(scenario, key)) for key in ("slot_ghz", "start_thz")}
    settings = read_settings(grid | in_hz, "", faults := Faults(), from_file=False)
    faults.raise_if_any()
    return {_IN_SLOTS[key]: getattr(settings, _IN_SLOTS[key]) for key in in_hz}


def _grid(scenario: Scenario, changes: Mapping[str, object]) -> Grid:
    sizes: Document = {}
    for column in schemas.SETTINGS.columns:
        if column.name in ("slots", "slot_ghz", "start_thz"):
            try:
                sizes[column.name] = column.parse(
                    changes.get(column.name, getattr(scenario, column.name)), "."
                )
            except cells.CellError as error:
                raise InputError(f"{column.name}: {error}") from None
    if scenario.bands:
        return scenario.replace(slot_ghz=sizes["slot_ghz"], reserved=[]).grid
    return Grid(**sizes)


def _reserved_within(scenario: Scenario, grid: Grid) -> list[Reserved]:
    """The reserved rows on another grid. They keep their frequencies, and are cut off at the band's edges."""
    rows, slot_ghz = [], as_fraction(scenario.slot_ghz)
    shift_ghz = (as_fraction(scenario.start_thz) - as_fraction(grid.start_thz)) * 1000
    for hold in scenario.holds:
        edges = (hold.first_slot, hold.first_slot + hold.slots)
        low, high = ((shift_ghz + edge * slot_ghz) / as_fraction(grid.slot_ghz) for edge in edges)
        first, end = max(0, math.floor(low)), min(grid.slots, math.ceil(high))
        if first < end:
            movable = hold.row.movable and end - first == high - low  # What is cut or widened stays put.
            where = {
                name: getattr(hold.row, name) for name in ("id", "link", "source", "target", "route", "links")
            }
            rows.append(Reserved(**where, first_slot=first, slots=end - first, movable=movable))
    return rows


def _scaled(request: Request, factor: Fraction) -> Request:
    """A request with its sizes multiplied by `factor`.

    Widths round up to whole carriers. A minimum of one carrier means "anything", and stays.
    """
    if request.max_slots is None:
        fewest_gbps, most_gbps = (
            rate and as_number(as_fraction(rate) * factor) for rate in (request.min_gbps, request.max_gbps)
        )
        return replace(request, min_gbps=fewest_gbps, max_gbps=most_gbps)
    step = request.step
    fewest, most = -(-(request.min_slots or 1) // step), request.max_slots // step
    least = request.min_slots if fewest == 1 < most else math.ceil(fewest * factor) * step
    return replace(request, min_slots=least, max_slots=math.ceil(most * factor) * step)
