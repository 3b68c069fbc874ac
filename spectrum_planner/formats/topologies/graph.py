"""What a network file states, in the same terms for every format and before anything is guessed."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from spectrum_planner.errors import InputError
from spectrum_planner.tables.values import cells

Attributes = Mapping[str, object]


@dataclass(frozen=True)
class Node:
    where: str  # The file and the place in it, for messages.
    id: str
    attributes: Attributes


@dataclass(frozen=True)
class Edge:
    where: str
    source: str
    target: str
    attributes: Attributes
    directed: bool | None  # None if the file does not say.


@dataclass(frozen=True)
class Demand:
    where: str
    source: str
    target: str
    value: object


@dataclass
class Graph:
    nodes: list[Node]
    edges: list[Edge]
    demands: list[Demand] = field(default_factory=list)
    demand_unit: str = ""
    coordinates: str | None = None  # "degrees" or "pixels", if the file says which.
    notes: list[str] = field(default_factory=list)  # What its reader chose or left out.


def flattened(attributes: Attributes) -> dict[str, object]:
    """The attributes with those of nested objects, such as GML's `graphics`, brought to the top."""
    inner = {
        key: value for each in attributes.values() if isinstance(each, dict) for key, value in each.items()
    }
    return inner | {key: value for key, value in attributes.items() if not isinstance(value, dict)}


def is_missing(value: object) -> bool:
    """Whether a value is empty, or is one of the words that programs write for no value."""
    return cells.is_blank(value) or str(value).strip().lower() in ("nan", "none", "null", "n/a", "na", "-")


def number(value: object, where: str, key: str, parse: cells.NumberParser = cells.number) -> float:
    """A value as a number. Raises InputError that names its place and key."""
    try:
        # Programs write rounding errors such as 6e-17, which are below the smallest number that a cell takes.
        return parse(round(float(str(value)), 12) if _is_plain_number(value) else value, "")
    except cells.CellError as error:
        raise InputError(f"{where}, {key}: {error}") from None


def _is_plain_number(value: object) -> bool:
    try:
        float(str(value))
    except ValueError:
        return False
    return True
