"""Which columns a heading may mean, whatever its case, spacing, synonym or unit."""

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import get_close_matches
from functools import cache, cached_property
from typing import NamedTuple

from spectrum_planner.errors import InputError
from spectrum_planner.tables.values import units
from spectrum_planner.tables.values.cells import Ambiguous, CellError, Parser, is_blank, is_placeholder
from spectrum_planner.words import name_key, one_slip_apart, quoted, tidy

_REMARK = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）][\s*:]*$")
_LAST_WORD = re.compile(r"(?i)(?:[\s_,/]+in)?[\s_,/-]+([a-zµμ]+(?:/s)?)\s*$")
# Everyday headings that happen to lie a letter away from a column of ours.
_HARMLESS = {"note", "notes", "date", "name", "code", "model", "state", "rate", "size", "site", "requester"}
_ROUND_TRIP = re.compile(r"(?i)(?<![a-z])(rtt|rtd|round[\s_-]?trip([\s_]time)?|two[\s_-]way)(?![a-z])")
_MOST_REMEMBERED = 20_000
RENAMED, RELEASED, EVERYDAY = range(3)


@dataclass(frozen=True)
class Column:
    name: str
    parse: Parser
    synonyms: tuple[str, ...] = ()
    needed: bool = False
    unit: str = ""
    numeric: bool = False
    # It came after its format was released. An older file may use the name, or one like it, for notes.
    added: bool = False
    if_empty: object = None  # A default that matters so much that an empty cell among filled ones is named.
    placeholders: frozenset[str] = frozenset()  # What means the same as an empty cell.
    joins: bool = False  # A list that may be spread over several columns, such as "SRLG 1" and "SRLG 2".
    unique: bool = False
    names_site: bool = False
    # Beside one of these columns, an everyday heading for this one is only a remark.
    yields_to: tuple[str, ...] = ()
    # A heading that has one of these words means something else, as "Route (backup)" does.
    unless: tuple[str, ...] = ()

    def is_ruled_out_by(self, heading: object) -> bool:
        return any(word in self.unless for word in re.findall("[a-z]+", str(heading).lower()))


class Match(NamedTuple):
    """A column that a heading may mean. The lower the `rank`, the surer that is."""

    column: Column
    rank: int
    factor: Decimal = Decimal(1)  # From the heading's unit to the column's.
    wrong_unit: str = ""
    unknown_unit: str = ""  # A remark in brackets, which may be a unit that we do not know.
    is_round_trip: bool = False  # Our delays are one-way, so such a delay is halved.

    def read(self, cell: object, mark: str) -> object:
        """The cell's value, or None if it is empty. If only one reading of 1,250 is possible, it is taken."""
        if is_blank(cell) or (self.column.placeholders and is_placeholder(cell, self.column.placeholders)):
            return None
        try:
            return self._parse(cell, mark)
        except Ambiguous:
            if len(possible := {self._possible(cell, each) for each in ".,"} - {None}) != 1:
                raise
            return possible.pop()

    @property
    def doubt_of_unit(self) -> str:
        """A warning, if the heading has one."""
        return self.unknown_unit and (
            f"{quoted(self.unknown_unit)} is not a unit that is known, and is not used. "
            f"Bare numbers are read as {units.NAMES[self.column.unit]}."
        )

    def _parse(self, cell: object, mark: str) -> object:
        if self.column.unit:
            cell = units.in_our_unit(cell, self.column.unit, self.factor, mark)
        value = self.column.parse(cell, mark)
        return value / 2 if self.is_round_trip and isinstance(value, int | float) else value

    def _possible(self, cell: object, mark: str) -> object:
        try:
            return self._parse(cell, mark)
        except CellError:
            return None


def heading_key(heading: object) -> str:
    """A heading without its case, spaces and punctuation, so that its spellings compare equal."""
    return re.sub(r"[\W_]+", "", name_key(str(heading)))


def is_comment(heading: object) -> bool:
    """Whether a heading, key or sheet name is marked as the user's own note, to be ignored."""
    return str(heading).lstrip().startswith(("#", "_", "$", "//")) and not str(heading).startswith("# of ")


def stem_and_remark(heading: object) -> tuple[str, str]:
    """A heading's own words, and the remark in brackets or the unit that follows them."""
    typed = tidy(str(heading))[:200].replace("# of ", "number of ")
    found = _REMARK.search(typed)
    if not found and not ((found := _LAST_WORD.search(typed)) and units.is_unit(found[1])):
        return typed, ""
    return typed[: found.start()], found[1]


def without_round_trip(heading: str, instead: str = "") -> str:
    """A heading without the words that say that its delay is there and back."""
    return _ROUND_TRIP.sub(instead, heading)


def match_in_unit(column: Column, rank: int, remark: str) -> Match:
    """A match that converts from the unit in a heading's remark, if it names one."""
    if (factor := units.factor(remark, column.unit)) is not None:
        return Match(column, rank, factor)
    if column.numeric and units.is_unit(remark):
        return Match(column, rank, wrong_unit=remark)
    return Match(column, rank, unknown_unit=remark.strip() if column.unit else "")


class Schema:
    """The columns of one kind of table.

    `everyday` has engineers' words for each column, the surest first. They count only if the cells bear them out.
    `hints` has words that are only ever suggested for `rename`. The table needs a column of each group in `one_of`.
    """

    def __init__(
        self,
        name: str,
        columns: Iterable[Column],
        most_rows: int,
        everyday: Mapping[str, Sequence[str]] | None = None,
        hints: Mapping[str, Sequence[str]] | None = None,
        one_of: Sequence[tuple[str, ...]] = (),
        variants: Sequence[Column] = (),
        usual: Sequence[str] = (),
        both_ends: Sequence[str] = (),
    ) -> None:
        """`variants` are other ways to state a column, under their own synonyms. The first of those is its name.

        `usual` columns are not needed, but are looked for too when a needed one is missing.
        `both_ends` are the headings under which one cell may name the source and the target.
        """
        self.name, self.columns, self.most_rows = name, tuple(columns), most_rows
        self.everyday, self.hints, self.variants, self.usual = everyday or {}, hints or {}, variants, usual
        self.both_ends = both_ends
        self.needs = [*((column.name,) for column in self.columns if column.needed), *one_of]
        self.by_name = {column.name: column for column in self.columns}
        self._seen: dict[str, list[Match]] = {}

    def with_parsers(self, parsers: Mapping[str, Parser]) -> "Schema":
        """A copy in which some columns are read by other parsers, such as ones that know the network."""
        twin = copy.copy(self)
        twin.columns = tuple(replace(each, parse=parsers.get(each.name, each.parse)) for each in self.columns)
        twin.variants = [replace(each, parse=parsers.get(each.name, each.parse)) for each in self.variants]
        twin.by_name, twin._seen = {column.name: column for column in twin.columns}, {}
        return twin

    def too_many(self, origin: str) -> InputError:
        return InputError(
            f"{origin}: over the limit of {self.most_rows:,} {self.name}. Split it into smaller parts."
        )

    def find(self, heading: object) -> Column | None:
        """The column that a heading most likely names."""
        return next((match.column for match in self.matches(heading)), None)

    def matches(self, heading: object) -> list[Match]:
        """Every column that a heading may name, the likeliest first."""
        if not isinstance(heading, str) or is_comment(heading):
            return []
        if heading not in self._seen:
            if len(self._seen) > _MOST_REMEMBERED:
                self._seen.clear()
            found = [
                *self._round_trip_matches(heading),
                *self._released_matches(heading),
                *self._everyday_matches(heading),
                *self._shared_matches(heading),
            ]
            found = [each for each in found if not each.column.is_ruled_out_by(heading)]
            # With a unit, "From (THz)" is rather a frequency than a site.
            has_unit = units.is_unit(stem_and_remark(heading)[1])
            self._seen[heading] = sorted(
                found, key=lambda match: (bool(match.wrong_unit), has_unit and not match.column.unit)
            )
        return self._seen[heading]

    def near_miss(self, heading: object) -> Column | None:
        """The column of which this heading looks like a misspelling, if any."""
        key = heading_key(_REMARK.sub("", str(heading)[:200]))
        if key in _HARMLESS:
            return None
        for column in self.columns:
            if one_slip_apart(key, heading_key(column.name)):
                return column
        close = get_close_matches(key, self._released, n=1, cutoff=0.82)
        return self.by_name[self._released[close[0]]] if close else None

    def _round_trip_matches(self, heading: str) -> list[Match]:
        """The delays that a heading such as "Max latency (RTT)" or "Max RTT" names."""
        if not _ROUND_TRIP.search(heading):
            return []
        one_way = (without_round_trip(heading, instead) for instead in ("", "latency"))
        found = (match for each in one_way for match in self.matches(each) if match.column.unit == "ms")
        return [match._replace(rank=max(match.rank, EVERYDAY), is_round_trip=True) for match in found]

    def _released_matches(self, heading: str) -> list[Match]:
        if name := self._released.get(key := heading_key(heading)):
            return [Match(self.by_name[name], RELEASED)]
        if variants := [each for each in self.variants if key in map(heading_key, each.synonyms)]:
            return [Match(variants[0], RELEASED)]
        stem, remark = stem_and_remark(heading)
        if _REMARK.search(heading[:200]) and (name := self._released.get(heading_key(stem))):
            return [match_in_unit(self.by_name[name], RELEASED, remark)]
        return []

    def _everyday_matches(self, heading: str) -> list[Match]:
        stem, remark = stem_and_remark(heading)
        key, whole = heading_key(stem), heading_key(f"{stem} {remark}")
        found = self._in_another_unit(stem, remark) if remark else self._in_another_unit("", stem)
        if whole != key:
            found += [Match(self.by_name[name], rank) for rank, name in self._everyday.get(whole, ())]
        for rank, name in self._everyday.get(key, ()):
            match = match_in_unit(self.by_name[name], rank, remark)
            # A remark that is not the column's unit may change its meaning, as in "Rate ($)".
            if match.column.unit and remark:
                found += [match] * (units.factor(remark, match.column.unit) is not None)
            elif not units.is_unit(remark):
                found.append(match)
        numbered = self._everyday.get(key.rstrip("0123456789"), ()) if key[-1:].isdigit() else ()
        return found + [
            Match(self.by_name[name], rank) for rank, name in numbered if self.by_name[name].joins
        ]

    def _shared_matches(self, heading: str) -> list[Match]:
        """The column of a heading such as "Duct / SRLG", if both parts name it and it has no unit to differ in."""
        if heading.count("/") != 1:
            return []
        one, other = (self.find(part.strip()) for part in heading.split("/"))
        return [Match(one, EVERYDAY)] if one and one is other and not one.numeric else []

    def _in_another_unit(self, stem: str, unit: str) -> list[Match]:
        """The columns of a heading such as "Route miles" or "Miles", which is known with our unit in its place."""
        found = []
        for column in self.columns if len(unit) > 1 and units.is_unit(unit) else ():
            key = heading_key(f"{stem} {column.unit}")
            is_known = column.name in (
                self._released.get(key),
                *(name for _, name in self._everyday.get(key, ())),
            )
            if is_known and (factor := units.factor(unit, column.unit)) is not None:
                found.append(Match(column, EVERYDAY, factor))
        return found

    @cached_property
    def _released(self) -> dict[str, str]:
        return {
            heading_key(spelling): column.name
            for column in self.columns
            for spelling in (*column.synonyms, column.name)
        }

    @cached_property
    def _everyday(self) -> dict[str, list[tuple[int, str]]]:
        """The ranks and columns of each everyday word."""
        return _by_word(
            tuple((name, tuple(words)) for name, words in self.everyday.items() if name in self.by_name)
        )


@cache
def _by_word(everyday: tuple[tuple[str, tuple[str, ...]], ...]) -> dict[str, list[tuple[int, str]]]:
    """Every scenario has schemas of its own, and hundreds of words would take longer than reading a small one."""
    found: dict[str, list[tuple[int, str]]] = {}
    for name, words in everyday:
        for rank, word in enumerate(words, start=EVERYDAY):
            found.setdefault(heading_key(word), []).append((rank, name))
    return found
