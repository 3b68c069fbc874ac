"""What can go wrong, in the words that the user will read."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

MOST_FAULTS = 500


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


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


class Faults:
    """Gathers faults so that the user sees all of them at once."""

    def __init__(self) -> None:
        self._found: list[tuple[int, int, str]] = []
        self._origins: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self._found)

    def add(self, origin: str, what: str, row: int | None = None, column: str | None = None) -> None:
        """Note a fault at this place. Once there are too many, it raises InputError with all so far."""
        where = [origin, f"row {row}" if row else None, column]
        self._keep(origin, row or 0, f"{', '.join(filter(None, where))}: {what}")

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the faults of an InputError raised inside, and carry on."""
        try:
            yield
        except InputError as error:
            if len(self) >= MOST_FAULTS:
                raise
            for fault in error.faults:
                self._keep(fault, 0, fault)

    def raise_if_any(self) -> None:
        if self._found:
            raise InputError(*self._in_order())

    def _keep(self, origin: str, row: int, text: str) -> None:
        self._found.append((self._origins.setdefault(origin, len(self._origins)), row, text))
        if len(self) >= MOST_FAULTS:
            raise InputError(*self._in_order(), f"Stopped after {MOST_FAULTS} faults. Mend these and rerun.")

    def _in_order(self) -> list[str]:
        return [text for *_, text in sorted(self._found, key=lambda fault: fault[:2])]
