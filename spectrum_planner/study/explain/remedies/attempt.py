"""What the search for one kind of remedy came to."""

from typing import NamedTuple

from spectrum_planner.findings.explanation import Remedy


class Attempt(NamedTuple):
    remedy: Remedy | None = None
    proved_none: bool = False


NONE_EXISTS = Attempt(proved_none=True)
