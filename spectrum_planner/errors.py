"""What can go wrong, in the words that the user will read."""

import copy
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

MOST_FAULTS = 2_000
NOT_USED = "not used"  # Every warning of a sheet, column or cell that is left out says this.
_MOST_ALIKE = 5
_PARTICULARS = re.compile(r'"[^"]*"|[\d.,]*\d')


class InputError(ValueError):
    """Bad input. Each of `faults` says where, what, and how to mend it."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class InputWarning(UserWarning):
    """Input that was accepted, but perhaps not as the user meant it."""


class RequiredNotServed(Exception):
    """No plan serves all required requests. `proved` tells "none exists" from "none was found"."""

    def __init__(
        self, message: str, proved: bool, requests: Sequence[str] = (), links: Sequence[str] = ()
    ) -> None:
        super().__init__(message, proved, requests, links)
        self.proved = proved
        self.requests = tuple(requests)
        self.links = tuple(links)

    def __str__(self) -> str:
        return str(self.args[0])


class _Message(NamedTuple):
    origin: str
    column: str | None
    what: str


class Messages:
    """Faults or warnings, each told once however many rows it is true of."""

    def __init__(self) -> None:
        self._rows: dict[_Message, list[int]] = {}

    def note(self, origin: str, what: str, row: int | None = None, column: str | None = None) -> None:
        self._rows.setdefault(_Message(origin, column, what), []).extend([row] if row else [])

    @contextmanager
    def unless(self, kind: type[Exception]) -> Iterator[None]:
        """Forget what is noted inside, if that ends in this kind of error."""
        before = copy.deepcopy(self._rows)
        try:
            yield
        except kind:
            self._rows = before
            raise

    def lines(self) -> list[str]:
        """File by file and row by row. Of many that differ only in a name or a number, the first few are told."""
        origins = {origin: at for at, origin in enumerate(dict.fromkeys(each.origin for each in self._rows))}
        kinds: dict[_Message, list[_Message]] = {}
        for message, rows in self._rows.items():
            kind = message._replace(what=_PARTICULARS.sub("", message.what)) if rows else message
            kinds.setdefault(kind, []).append(message)
        told = {}
        for alike in kinds.values():
            for message in alike[:_MOST_ALIKE]:
                told[message] = _line(message, sorted(set(self._rows[message])))
            if others := sorted({row for message in alike[_MOST_ALIKE:] for row in self._rows[message]}):
                told[alike[_MOST_ALIKE - 1]] += f" Likewise in {_rows_in_words(others)}."
        in_order = (message for message in self._rows if message in told)
        places = {each: (origins[each.origin], min(self._rows[each], default=0)) for each in in_order}
        return [told[message] for message in sorted(places, key=places.__getitem__)]


def _line(message: _Message, rows: Sequence[int]) -> str:
    where = ", ".join(filter(None, [message.origin, f"row {rows[0]}" if rows else None, message.column]))
    again = f" The same in {_rows_in_words(rows[1:])}." if rows[1:] else ""
    return f"{where}: {message.what}{again}" if where else message.what


def _rows_in_words(rows: Sequence[int]) -> str:
    more = f" and {len(rows) - 5:,} more" * (len(rows) > 5)
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:5]))}{more}"


_recorded: ContextVar[Messages | None] = ContextVar("recorded", default=None)


def warn(what: str, origin: str = "", row: int | None = None, column: str | None = None) -> None:
    """Warn now, or when the `recording` that is under way ends."""
    if (recorded := _recorded.get()) is not None:
        recorded.note(origin, what, row, column)
    else:
        warnings.warn(_line(_Message(origin, column, what), [row] if row else []), InputWarning, stacklevel=2)


@contextmanager
def recording() -> Iterator[Messages]:
    """Keep the warnings of a reading, and give them when it ends. A recording inside another adds to that."""
    if (outer := _recorded.get()) is not None:
        yield outer
        return
    token = _recorded.set(recorded := Messages())
    refused: Sequence[str] = ()
    try:
        yield recorded
    except InputError as error:
        refused = error.faults  # With `strict`, some warnings have become faults.
        raise
    finally:
        _recorded.reset(token)
        for line in recorded.lines():
            if line not in refused:
                warn(line)


@contextmanager
def held_back() -> Iterator[Messages]:
    """Keep the warnings of a trial, for the caller to give or to forget."""
    token = _recorded.set(recorded := Messages())
    try:
        yield recorded
    finally:
        _recorded.reset(token)


def of_unused(told: Iterable[str]) -> list[str]:
    """Those of the warnings that name something which was not used."""
    return [line for line in told if NOT_USED in line]


def refuse_unused(told: Iterable[str], remedy: Sequence[str] = ()) -> None:
    """Raise InputError if something was not used, as `strict` asks."""
    if unused := of_unused(told):
        why = (
            "With strict, all that is given must be used. Mend it, or start its name with # if it is a note."
        )
        raise InputError(*unused, why, *remedy)


class Faults:
    """Gathers faults so that the user sees all of them at once."""

    def __init__(self) -> None:
        self._found, self._count = Messages(), 0
        self.places: set[tuple[str, str | None]] = set()  # The origin and the column of each.

    def __len__(self) -> int:
        return self._count

    def add(self, origin: str, what: str, row: int | None = None, column: str | None = None) -> None:
        """Note a fault at this place. Once there are too many, it raises InputError with all so far."""
        self._found.note(origin, what, row, column)
        self.places.add((origin, column))
        self._count += 1
        if self._count >= MOST_FAULTS:
            raise InputError(
                *self._found.lines(), f"Stopped after {MOST_FAULTS:,} faults. Mend these and rerun."
            )

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the faults of an InputError raised inside, and carry on."""
        try:
            yield
        except InputError as error:
            if len(self) >= MOST_FAULTS:
                raise
            for fault in error.faults:
                self.add("", fault)

    def raise_if_any(self) -> None:
        if self._count:
            raise InputError(*self._found.lines())
