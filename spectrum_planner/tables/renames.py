"""The setting `rename`: the user's own headings and sheet names, each with ours. And the line that would set it."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from spectrum_planner.errors import Faults, InputError
from spectrum_planner.tables.columns import (
    EVERYDAY,
    RENAMED,
    Match,
    Schema,
    heading_key,
    is_comment,
    match_in_unit,
    stem_and_remark,
    without_round_trip,
)

NOTE = "#"  # What a heading or a sheet is renamed to, to be left out without a word.
IN_TOML = "put this line at the top of the scenario file"
IN_JSON = "put this line among the first keys of the scenario file"
IN_PROGRAM = "pass this to Scenario"


class Proposal(NamedTuple):
    """What a heading of this table, or with no table a sheet, might be renamed to."""

    origin: str
    table: str
    theirs: str
    ours: str


class Renames:
    """What the user has renamed, and what a reading finds that they might.

    A key such as "links.Name" holds for one table. `how` says where the user can set it, if anywhere.
    """

    def __init__(self, given: Mapping[str, str] | None = None, how: str = "") -> None:
        self.given, self.how = dict(given or {}), how
        self._ours = {heading_key(theirs) or theirs: ours for theirs, ours in self.given.items()}
        self.proposals: list[Proposal] = []
        self.unused: list[Proposal] = []  # Each as a note.
        self.is_needed = False
        self.sites: set[str] = set()  # As name keys. They tell a row of data from a header.

    def ours(self, theirs: object, table: str = "") -> str | None:
        """What a heading of this table, or a sheet, is renamed to. A heading's unit need not be repeated."""
        if not self._ours or theirs is None:
            return None
        spellings = (str(theirs), stem_and_remark(theirs)[0])
        keys = (heading_key(f"{scope} {each}") or each for scope in (table, "") for each in spellings)
        return next((self._ours[key] for key in keys if key in self._ours), None)

    def is_note(self, theirs: object, table: str = "") -> bool:
        ours = self.ours(theirs, table)
        return is_comment(theirs if ours is None else ours or NOTE)

    def matches(self, heading: object, schema: Schema) -> list[Match]:
        """The columns that a heading may mean. A renaming to a column of some other table does not count."""
        if (ours := self.ours(heading, table_of(schema))) is None:
            return schema.matches(heading)
        if self.is_note(heading, table_of(schema)):
            return []
        if not (meant := [match for match in schema.matches(ours) if match.rank < EVERYDAY]):
            return schema.matches(heading)
        match, one_way = meant[0], without_round_trip(str(heading))
        if match.factor == 1 and (remark := stem_and_remark(one_way)[1]):
            match = match_in_unit(match.column, RENAMED, remark)
        return [match._replace(rank=RENAMED, is_round_trip=match.column.unit == "ms" and one_way != heading)]

    def line(self, proposals: Iterable[Proposal]) -> str:
        """The setting with these proposals added to it, ready to paste."""
        proposals, pairs = list(proposals), dict(self.given)
        for each in proposals:
            clashes = any(other.theirs == each.theirs and other.ours != each.ours for other in proposals)
            is_scoped = each.table and (clashes or each.theirs in self.given or each.ours == NOTE)
            pairs[f"{each.table}.{each.theirs}" if is_scoped else each.theirs] = each.ours
        if self.how == IN_PROGRAM:
            return f"rename={json.dumps(pairs, ensure_ascii=False)}"
        if self.how == IN_JSON:
            return f'"rename": {json.dumps(pairs, ensure_ascii=False)},'
        return (
            f"rename = {{ {', '.join(f'{_toml_key(key)} = {_toml(ours)}' for key, ours in pairs.items())} }}"
        )

    def as_notes(self) -> list[str]:
        """The lines that tell how to mark all that was not used as notes."""
        if not self.unused or not self.how:
            return []
        return [f"To mark all these headings and sheets as notes, {self.how}:", self.line(self.unused)]

    @contextmanager
    def suggesting(self, faults: Faults) -> Iterator[None]:
        """Add the line to paste to an InputError raised inside, if renaming might mend it."""
        try:
            yield
        except InputError as error:
            helps = self.is_needed or any(
                (each.origin, each.ours) in faults.places for each in self.proposals
            )
            if not (helps and self.proposals and self.how):
                raise
            replacing = ", in place of its rename" * bool(self.given)
            advice = f"If these guesses are right, {self.how}{replacing}:"
            raise InputError(*error.faults, advice, self.line(self.proposals)) from None


def table_of(schema: Schema) -> str:
    return schema.name.split()[0]


def _toml(text: str) -> str:
    return json.dumps(" ".join(text.split()), ensure_ascii=False)


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _toml(key)
