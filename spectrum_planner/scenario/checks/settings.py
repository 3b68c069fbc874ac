"""Check the settings of a scenario."""

import math
import re
from collections.abc import Mapping

from spectrum_planner import limits
from spectrum_planner.errors import Faults, warn
from spectrum_planner.model.documents import Document
from spectrum_planner.model.settings import ANY_ROUTE, SHORTEST_ROUTES, Settings
from spectrum_planner.scenario import schemas
from spectrum_planner.tables.columns import RELEASED, Column, Match
from spectrum_planner.tables.values.cells import CellError, NearMiss
from spectrum_planner.words import counted, quoted


def read_settings(keys: Mapping[str, object], origin: str, faults: Faults, from_file: bool) -> Settings:
    """Parse the settings among `keys`, and add any faults.

    One that is left out or cannot be read keeps its default, so that the tables can still be checked.
    """
    given: Document = {}
    for column in (*schemas.SETTINGS.columns, *schemas.SETTINGS_IN_HZ):
        typed = keys.get(column.name)
        try:
            if (value := Match(column, RELEASED).read(typed, "" if "," in str(typed) else ".")) is not None:
                given[column.name] = value
        except CellError as error:
            if from_file and column.added and not _is_near_miss(column, typed, error):
                warn(f"{column.name} = {quoted(typed)} is taken for a note, and is not used. {error}", origin)
            else:
                faults.add(origin, str(error), column=column.name)
    if "k_routes" in given:
        given.setdefault("routing", SHORTEST_ROUTES)
    _turn_into_slots(given, bool(keys.get("bands")), origin, faults)
    settings = Settings(**given)
    if settings.routing == ANY_ROUTE and settings.k_routes != Settings.k_routes:
        warn(
            f'{origin}: with routing = "any", k_routes limits only first fit. Use "shortest" to limit every plan.'
        )
    return settings


def _turn_into_slots(given: Document, has_bands: bool, origin: str, faults: Faults) -> None:
    """Replace `end_thz` by `slots`, and `guard_ghz` by `guard_slots`. Beside those, they are only remarks."""
    end_thz, guard_ghz = given.pop("end_thz", None), given.pop("guard_ghz", None)
    grid, implied = Settings(**given).grid, {}
    if end_thz is not None and has_bands:
        warn("end_thz is not used, since the table of bands is given.", origin)
    elif end_thz is not None:
        implied["end_thz", "slots"] = math.floor((end_thz - grid.start_thz) * 1000 / grid.slot_ghz + 1e-6)
    if guard_ghz is not None:
        implied["guard_ghz", "guard_slots"] = grid.slots_for(guard_ghz) if guard_ghz else 0
    for (key, name), slots in implied.items():
        if name in given and given[name] != slots:
            warn(f"{key} means {counted(slots, 'slot')}, but is not used, since {name} is given.", origin)
            continue
        try:
            given[name] = schemas.SETTINGS.by_name[name].parse(slots, ".")
        except CellError as error:
            faults.add(origin, f"it sets {name}, and {error}", column=key)


def _is_near_miss(column: Column, typed: object, error: CellError) -> bool:
    """Whether a value was meant for our setting. Any other is a note from before the name had a meaning."""
    return isinstance(error, NearMiss) or (
        column.numeric and bool(re.fullmatch(r"\W?[\d.,]+ ?\D{0,5}", str(typed)))
    )


def saved_settings(settings: Settings) -> Document:
    """The settings as a file holds them. An added one is left out where that means the same."""
    implied = Settings(routing=SHORTEST_ROUTES)  # Since k_routes is always written.
    return {
        column.name: getattr(settings, column.name)
        for column in schemas.SETTINGS.columns
        if not column.added or getattr(settings, column.name) != getattr(implied, column.name)
    }


def check_size(links: int, settings: Settings, origin: str, faults: Faults) -> None:
    if links * (settings.slots + settings.guard_slots) > limits.LINK_SLOTS:
        what = f"{links:,} links × {settings.slots:,} slots is over the limit of {limits.LINK_SLOTS:,}."
        faults.add(origin, f"{what} Use wider slots, or plan the network in parts.", column="slots")
