"""Check the settings of a scenario."""

from collections.abc import Mapping

from spectrum_planner import limits
from spectrum_planner.errors import Faults
from spectrum_planner.model.settings import Settings
from spectrum_planner.scenario import schemas
from spectrum_planner.tables.cells import CellError


def read_settings(keys: Mapping[str, object], origin: str, faults: Faults) -> Settings:
    """Parse the settings among `keys`, and add any faults.

    One that is left out or cannot be read keeps its default, so that the tables can still be checked.
    """
    given = {}
    for column in schemas.SETTINGS.columns:
        if (value := keys.get(column.name)) is not None:
            try:
                given[column.name] = column.parse(value, "" if "," in str(value) else ".")
            except CellError as error:
                faults.add(origin, str(error), column=column.name)
    return Settings(**given)


def check_size(links: int, settings: Settings, origin: str, faults: Faults) -> None:
    if links * (settings.slots + settings.guard_slots) > limits.LINK_SLOTS:
        what = f"{links:,} links × {settings.slots:,} slots is over the limit of {limits.LINK_SLOTS:,}."
        faults.add(origin, f"{what} Use wider slots, or plan the network in parts.", column="slots")
