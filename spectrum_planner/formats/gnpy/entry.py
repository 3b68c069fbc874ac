"""A part of a GNPy document that knows where it came from, in the plain form or the YANG form."""

import math
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import TypeVar

from spectrum_planner.errors import InputError
from spectrum_planner.model.documents import Document, Json
from spectrum_planner.tables.values import cells
from spectrum_planner.words import quoted, suggestion

NETWORK, SERVICES = ("elements",), ("path-request",)
EQUIPMENT = ("Transceiver", "Edfa", "Fiber", "RamanFiber", "Roadm", "Span", "SI")
_CONTENT = (*NETWORK, *SERVICES, *EQUIPMENT)
_MOST_LEVELS = 4  # The document itself, and the wrappers inside it.
# YANG may put the name of its module before a value, and GNPy takes that off any text.
_MODULE_PREFIX = re.compile(r"^gnpy-(?:network-topology|eqpt-config|path-computation):")

Value = TypeVar("Value")


@dataclass(frozen=True)
class Entry:
    where: str
    fields: Document

    def fault(self, key: str, what: str) -> InputError:
        return InputError(f"{self.where}, {key}: {what}")

    def has(self, key: str) -> bool:
        """Whether the key has a value. Empty text and null do not count, and YANG writes null as [null]."""
        return self.fields.get(key) not in (None, [None], "")

    def part(self, *keys: str) -> "Entry":
        """The object under these keys; an empty one if there is none."""
        entry = self
        for key in keys:
            if entry.has(key) and not isinstance(entry.fields[key], dict):
                raise self.fault(
                    key, f"{quoted(entry.fields[key])} is not an object. Write keys with values."
                )
            entry = Entry(self.where, entry.fields[key] if entry.has(key) else {})
        return entry

    def rows(self, key: str) -> list["Entry"]:
        """The list of objects under this key; an empty one if there is none."""
        rows = self.fields[key] if self.has(key) else []
        if not isinstance(rows, list) or not all(isinstance(row, dict | Entry) for row in rows):
            raise self.fault(key, "this is not a list of objects. Write it as GNPy does.")
        return [
            row if isinstance(row, Entry) else Entry(f"{self.where}, {key}, row {number}", row)
            for number, row in enumerate(rows, start=1)
        ]

    def text(self, key: str) -> str:
        """The text under this key. It is not tidied, since GNPy matches names exactly."""
        value = self._parsed(key, cells.text)
        return _MODULE_PREFIX.sub("", self.fields[key]) if isinstance(self.fields[key], str) else value

    def word(self, key: str) -> str:
        """One of a fixed set of values, without the prefix of any YANG module. It is "" if there is none."""
        return self.text(key).rpartition(":")[2].strip() if self.has(key) else ""

    def number(self, key: str, parse: Callable[[object, str], float] = cells.number) -> float:
        """The number under this key. Text is accepted, since YANG writes decimals that way."""
        return self._parsed(key, parse)

    def whole(self, key: str, least: float = -math.inf) -> int:
        return self._parsed(key, cells.whole(least))

    def names(self, key: str) -> tuple[str, ...]:
        return tuple(_MODULE_PREFIX.sub("", name) for name in self._parsed(key, cells.names))

    def choice(self, key: str, allowed: Collection[str]) -> str:
        """The `word` under this key, which must be one of those allowed."""
        word = self.text(key).rpartition(":")[2].strip()
        if found := next((each for each in (word, word.lower()) if each in allowed), None):
            return found
        raise self.fault(key, f"no {key} {quoted(word)}. {suggestion(word, allowed)}")

    def _parsed(self, key: str, parse: Callable[[object, str], Value]) -> Value:
        if not self.has(key):
            raise self.fault(key, "it is missing. Add it.")
        try:
            return parse(self.fields[key], ".")
        except cells.CellError as error:
            raise self.fault(key, str(error)) from None


def objects_with(document: Json, keys: Collection[str], origin: str) -> Iterator[tuple[str, Entry]]:
    """The objects that hold any of these keys, each with the name that wraps it.

    That is the document itself, or what the wrappers of YANG, GNPy's API or TransportPCE contain.
    """
    inside: list[tuple[str, Json]] = [("", document)]
    for _ in range(_MOST_LEVELS):
        objects = [(name, each) for name, each in inside if isinstance(each, dict)]
        yield from ((name, Entry(origin, each)) for name, each in objects if any(key in each for key in keys))
        inside = [
            (name, item)
            for _, each in objects
            if not any(key in each for key in _CONTENT)
            for name, value in each.items()
            for item in (value if isinstance(value, list) else [value])
        ]
