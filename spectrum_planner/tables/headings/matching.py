"""Decide which of a table's columns are ours, by their headings and their cells."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from spectrum_planner.errors import Faults, InputError
from spectrum_planner.tables.columns import EVERYDAY, RELEASED, RENAMED, Match, Schema, heading_key
from spectrum_planner.tables.headings.hints import WHOLE_WORD, word_score
from spectrum_planner.tables.headings.unmatched import Unmatched
from spectrum_planner.tables.layout.typed import Reading, Typed, decimal_mark
from spectrum_planner.tables.renames import Renames, table_of
from spectrum_planner.tables.table import Records, Sheet
from spectrum_planner.tables.values import units
from spectrum_planner.tables.values.cells import NO_VALUE, Unreadable, is_blank
from spectrum_planner.words import name_key, quoted


class Matching:
    """`readings` are the columns that are used. `absent` are those whose lack has been reported as a fault."""

    def __init__(
        self,
        table: Sheet | Records,
        typed: Sequence[Typed],
        schema: Schema,
        faults: Faults,
        renames: Renames,
        foreign: Schema | None,
    ) -> None:
        self._origin, self._schema, self._faults, self._renames = table.origin, schema, faults, renames
        self._is_sheet = isinstance(table, Sheet)
        self._may_be_notes = isinstance(table, Sheet) and table.may_be_notes
        self._contested: list[Typed] = []  # Each has lost a column to another, and may be some other column.
        typed = [each for each in typed if not renames.is_note(each.heading, table_of(schema))]
        matches = {each: renames.matches(each.heading, schema) for each in typed}
        matches |= {each: [] for each in _foreign_to(matches, schema)}
        numeric = {
            each: found[0].rank for each, found in matches.items() if found and found[0].column.numeric
        }
        self._mark = decimal_mark(
            (each for each, rank in numeric.items() if rank < EVERYDAY),
            (each for each, rank in numeric.items() if rank >= EVERYDAY),
            table.delimiter if isinstance(table, Sheet) else "",
        )
        self._unmatched = Unmatched(table, schema, faults, renames, self._mark)
        readings = [reading for each in typed if (reading := self._first_that_fits(each, matches[each]))]
        self.readings = self._without_remarks(self._one_for_each_column(readings))
        typed_as_rates = self._take_rates(typed)
        unknown = [
            each
            for each in typed
            if not (matches[each] or each is typed_as_rates or isinstance(each.heading, Unreadable))
        ]
        unknown = [each for each in unknown if not self._unmatched.is_misplaced(each, foreign)]
        self._unmatched.report(typed, unknown + self._contested, {each.column.name for each in self.readings})
        self.absent = self._unmatched.absent

    def _is_certain(self, match: Match) -> bool:
        """Whether the heading cannot be one that an older file used for notes."""
        return match.rank == RENAMED or (
            match.rank == RELEASED and not match.column.added and not self._may_be_notes
        )

    def _first_that_fits(self, typed: Typed, matches: Sequence[Match]) -> Reading | None:
        for match in matches:
            if match.rank >= EVERYDAY and match.column.unique:
                match = match._replace(column=replace(match.column, placeholders=NO_VALUE))
            reading = Reading(typed, match, self._mark)
            if match.wrong_unit:
                wanted = match.column.unit or "a value for each slot"
                why = f"{quoted(match.wrong_unit)} is the wrong unit. Convert it to {wanted}."
            else:
                why = "" if self._is_certain(match) else reading.why_not_ours
            if not why and match.rank >= EVERYDAY and match.column.unique and (twice := reading.repeated):
                why = f"{quoted(twice)} is in several rows. Make each unique."
            if why and self._is_certain(match):
                self._faults.add(self._origin, why, typed.row, typed.label)
            elif why:
                self._unmatched.set_aside.setdefault(
                    typed, (match.column.name, f"it cannot be read as {match.column.name}: {why}")
                )
                continue
            self._unmatched.set_aside.pop(typed, None)
            return reading
        return None

    def _one_for_each_column(self, readings: list[Reading]) -> list[Reading]:
        """Of several headings for one column, keep the surest. The rows of a document may each spell it their way."""
        dropped = set()
        for name in dict.fromkeys(reading.column.name for reading in readings):
            competing = [reading for reading in readings if reading.column.name == name]
            if len(competing) == 1 or competing[0].column.joins:
                continue
            best, *others = sorted(competing, key=self._doubt)
            for other in others:
                if not self._is_sheet and other.match.rank < EVERYDAY:
                    continue
                if self._doubt(other) == self._doubt(best) and self._is_certain(other.match):
                    what = f"{quoted(best.typed.label)} and {quoted(other.typed.label)} are the same column."
                    raise InputError(f"{self._origin}, row {best.typed.row}, {name}: {what} Remove one.")
                dropped.add(other)
                if other.filled and other.values != best.values:
                    self._prefer(best, other, readings)
        return [reading for reading in readings if reading not in dropped]

    def _doubt(self, reading: Reading) -> tuple[bool, bool, int]:
        """Of "Node" and "City", the sites' names are under the one that has the names of the links' ends."""
        names = (name_key(str(value)) for value in reading.filled)
        is_chosen = reading.match.rank == RENAMED or not self._is_sheet
        are_strange = reading.column.names_site and not is_chosen and self._renames.sites.isdisjoint(names)
        return not reading.filled, are_strange, reading.match.rank

    def _prefer(self, best: Reading, other: Reading, readings: Sequence[Reading]) -> None:
        """Between two everyday words for a figure that the table needs, only the user can choose."""
        name, labels = best.column.name, (quoted(best.typed.label), quoted(other.typed.label))
        surely = {each.column.name for each in readings if each.match.rank < EVERYDAY}
        is_needed = any(name in group and surely.isdisjoint(group) for group in self._schema.needs)
        if is_needed and best.column.numeric and best.column.unit != "thz" and not self._may_be_notes:
            what = f"it could be {labels[0]} or {labels[1]}, which differ. Say which, with rename."
            self._faults.add(self._origin, what, best.typed.row, name)
            self._unmatched.propose(best.typed.label, name)
            self._contested.append(other.typed)
        else:
            self._unmatched.set_aside[other.typed] = name, f"{labels[0]} is taken as {name}."

    def _without_remarks(self, readings: list[Reading]) -> list[Reading]:
        """Leave out a column such as "Rate" if each of its rows is sized by a surer one, such as "slots"."""
        kept = []
        for reading in readings:
            surer = [
                other
                for other in readings
                if reading.match.rank >= EVERYDAY > other.match.rank
                and other.column.name in reading.column.yields_to
            ]
            rows = zip(reading.values, *(other.values for other in surer))
            if surer and all(
                own is None or any(each is not None for each in others) for own, *others in rows
            ):
                self._unmatched.set_aside[reading.typed] = (
                    reading.column.name,
                    f"its rows have {quoted(surer[0].typed.label)}.",
                )
            else:
                kept.append(reading)
        return kept

    def _take_rates(self, typed: Sequence[Typed]) -> Typed | None:
        """If the table lacks a size, a lone column of cells such as 100GE is its rate, whatever the heading."""
        present = {reading.column.name for reading in self.readings}
        if not any("gbps" in group and present.isdisjoint(group) for group in self._schema.needs):
            return None
        # "Service" is an everyday word for an id too.
        used = {each.typed for each in self.readings if each.match.rank < EVERYDAY or not each.column.unique}
        rates = [each for each in typed if each not in used and not each.is_empty and _holds_rates(each)]
        if len(rates) != 1:
            return None
        self._unmatched.set_aside.pop(rates[0], None)
        self.readings = [
            *(each for each in self.readings if each.typed is not rates[0]),
            Reading(rates[0], Match(self._schema.by_name["gbps"], EVERYDAY), self._mark),
        ]
        return rates[0]


def _holds_rates(typed: Typed) -> bool:
    return all(is_blank(cell) or units.is_rate(cell) for cell in typed.cells)


def _foreign_to(matches: Mapping[Typed, Sequence[Match]], schema: Schema) -> list[Typed]:
    """The heading A, where it follows a word such as "De" or "Da". It then means "to", and is not the A end."""
    if any(match.column.name == "target" for found in matches.values() for match in found):
        return []
    return [
        each
        for before, each in pairwise(matches)
        if heading_key(each.heading) == "a"
        and word_score(before.heading, schema.hints.get("source", ())) == WHOLE_WORD
    ]
