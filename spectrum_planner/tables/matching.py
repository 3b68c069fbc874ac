"""Decide which of a table's columns are ours, and say what becomes of the others."""

from collections.abc import Sequence
from dataclasses import replace

from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.tables.columns import EVERYDAY, RELEASED, RENAMED, Column, Match, Schema
from spectrum_planner.tables.hints import WHOLE_WORD, likely_columns, word_score
from spectrum_planner.tables.layout.typed import Reading, Typed, decimal_mark
from spectrum_planner.tables.renames import NOTE, Proposal, Renames, table_of
from spectrum_planner.tables.table import Records, Sheet
from spectrum_planner.tables.values.cells import NO_VALUE, Unreadable
from spectrum_planner.words import in_words, listed, quoted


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
        self._set_aside: dict[
            Typed, tuple[str, str]
        ] = {}  # The column that each might have been, and why not.
        self._contested: list[Typed] = []  # Each has lost a column to another, and may be some other column.
        self.absent: list[str] = []
        typed = [each for each in typed if not renames.is_note(each.heading, table_of(schema))]
        matches = {each: renames.matches(each.heading, schema) for each in typed}
        numeric = {
            each: found[0].rank for each, found in matches.items() if found and found[0].column.numeric
        }
        self._mark = decimal_mark(
            (each for each, rank in numeric.items() if rank < EVERYDAY),
            (each for each, rank in numeric.items() if rank >= EVERYDAY),
            table.delimiter if isinstance(table, Sheet) else "",
        )
        readings = [reading for each in typed if (reading := self._first_that_fits(each, matches[each]))]
        self.readings = self._without_remarks(self._one_for_each_column(readings))
        unknown = [each for each in typed if not matches[each] and not isinstance(each.heading, Unreadable)]
        self._report(
            typed, [*(each for each in unknown if not self._is_misplaced(each, foreign)), *self._contested]
        )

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
                self._set_aside.setdefault(
                    typed, (match.column.name, f"it cannot be read as {match.column.name}: {why}")
                )
                continue
            self._set_aside.pop(typed, None)
            return reading
        return None

    def _one_for_each_column(self, readings: list[Reading]) -> list[Reading]:
        """Of several headings for one column, keep the surest. The rows of a document may each spell it their way."""
        dropped = set()
        for name in dict.fromkeys(reading.column.name for reading in readings):
            rivals = [reading for reading in readings if reading.column.name == name]
            if len(rivals) == 1 or rivals[0].column.joins:
                continue
            best, *others = sorted(rivals, key=lambda each: (not each.filled, each.match.rank))
            for other in others:
                if not self._is_sheet and other.match.rank < EVERYDAY:
                    continue
                if other.match.rank == best.match.rank and self._is_certain(other.match):
                    what = f"{quoted(best.typed.label)} and {quoted(other.typed.label)} are the same column."
                    raise InputError(f"{self._origin}, row {best.typed.row}, {name}: {what} Remove one.")
                dropped.add(other)
                if other.filled and other.values != best.values:
                    self._prefer(best, other, readings)
        return [reading for reading in readings if reading not in dropped]

    def _prefer(self, best: Reading, other: Reading, readings: Sequence[Reading]) -> None:
        """Between two everyday words for a figure that the table needs, only the user can choose."""
        name, labels = best.column.name, (quoted(best.typed.label), quoted(other.typed.label))
        surely = {each.column.name for each in readings if each.match.rank < EVERYDAY}
        is_needed = any(name in group and surely.isdisjoint(group) for group in self._schema.needs)
        if is_needed and best.column.numeric and best.column.unit != "thz" and not self._may_be_notes:
            what = f"it could be {labels[0]} or {labels[1]}, which differ. Say which, with rename."
            self._faults.add(self._origin, what, best.typed.row, name)
            self._propose(best.typed.label, name)
            self._contested.append(other.typed)
        else:
            self._set_aside[other.typed] = name, f"{labels[0]} is taken as {name}."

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
                self._set_aside[reading.typed] = (
                    reading.column.name,
                    f"its rows have {quoted(surer[0].typed.label)}.",
                )
            else:
                kept.append(reading)
        return kept

    def _is_misplaced(self, typed: Typed, foreign: Schema | None) -> bool:
        found = foreign.matches(typed.heading) if foreign and "_" in typed.label else []
        if not found or found[0].rank >= EVERYDAY:
            return False
        what = "this is a setting of the whole scenario. Move it above the tables."
        object_to(found[0].column, self._origin, what, typed.row, typed.label, self._faults)
        return True

    def _report(self, typed: Sequence[Typed], unknown: list[Typed]) -> None:
        """Name what is missing, and what is not used, each with what it might be."""
        present = {reading.column.name for reading in self.readings}
        has_rows = bool(typed and typed[0].cells)
        missing = [
            group
            for group in self._schema.needs
            if typed and present.isdisjoint(group) and (has_rows or len(group) == 1)
        ]
        likely = likely_columns(unknown, self._schema, present, missing, self._renames.sites, self._mark)
        for each, name in likely.items():
            self._propose(each.label, name)
        # A word of another language may well be close to one of ours.
        unexplained = [
            each
            for each in unknown
            if each not in likely
            or not (
                missing or word_score(each.heading, self._schema.hints.get(likely[each], ())) == WHOLE_WORD
            )
        ]
        slips = {each: meant for each in unexplained if (meant := self._misspelt(each, present))}
        for each, meant in slips.items():
            what = (
                f"no such column. Did you mean {quoted(meant.name)}? If it is a note, start its name with #."
            )
            object_to(meant, self._origin, what, each.row, each.label, self._faults)
            if not meant.added:
                self._propose(each.label, meant.name)
                self._renames.is_needed = True
                self.absent.append(meant.name)
        unused = [each for each in unknown if each not in slips and not (has_rows and each.is_empty)]
        if missing := [group for group in missing if set(self.absent).isdisjoint(group)]:
            self._refuse_missing(missing, min(each.row for each in typed), unused, likely)
        else:
            self._warn_of_unused(unused, likely)

    def _misspelt(self, typed: Typed, present: set[str]) -> Column | None:
        meant = None if self._may_be_notes else self._schema.near_miss(typed.heading)
        if meant is None or (self._is_sheet and meant.name in present):
            return None
        return None if Reading(typed, Match(meant, RELEASED), self._mark).why_not_ours else meant

    def _refuse_missing(
        self, missing: list[tuple[str, ...]], row: int, unused: list[Typed], likely: dict[Typed, str]
    ) -> None:
        self._renames.is_needed = True
        self.absent += [name for group in missing for name in group]
        names, sentences, guesses = [], [], []
        for group in missing:
            guess = next((each for each in likely if likely[each] in group), None)
            misread = [(each, why) for each, (name, why) in self._set_aside.items() if name in group]
            names.append(likely[guess] if guess else in_words(group[:3], "or"))
            if misread and not guess:
                sentences.append(f"{quoted(misread[0][0].label)} is there, but {misread[0][1]}")
            elif guess:
                guesses.append(f"{quoted(guess.label)} might be {likely[guess]}")
            else:
                self._propose(f"YOUR HEADING FOR {group[0].upper()}", group[0])
        sentences += [f"{in_words(guesses)}."] if guesses else []
        if others := [each.label for each in unused if each not in likely]:
            sentences.append(f"Headings that were not understood: {listed(others)}.")
        these, them = ("these columns are", "them") if len(missing) > 1 else ("this column is", "it")
        what = " ".join([f"{these} missing.", *sentences, f"Add {them}, or rename your own."])
        self._faults.add(self._origin, what, row, ", ".join(names))

    def _warn_of_unused(self, unused: list[Typed], likely: dict[Typed, str]) -> None:
        for each, (_, why) in self._set_aside.items():
            if not each.is_empty:
                warn(f"the column {quoted(each.label)} is not used, since {why}", self._origin)
        table = table_of(self._schema)
        self._renames.unused += [
            Proposal(self._origin, table, each.label, NOTE) for each in (*unused, *self._set_aside)
        ]
        if not unused:
            return
        what = f"columns not used for planning: {listed((each.label for each in unused), 50)}."
        hinted = [
            Proposal(self._origin, table, each.label, likely[each]) for each in unused if each in likely
        ]
        if hinted and self._renames.how:
            what += f" If they mean this, set {self._renames.line(hinted)}"
        warn(what, self._origin)

    def _propose(self, theirs: str, ours: str) -> None:
        self._renames.proposals.append(Proposal(self._origin, table_of(self._schema), theirs, ours))


def object_to(meant: Column, origin: str, what: str, row: int | None, label: str, faults: Faults) -> None:
    """Refuse a heading or key that looks like a mistake for `meant`, or only warn if an older file may hold it."""
    if meant.added:
        warn(f"{quoted(label)} is not used: {what}", origin)
    else:
        faults.add(origin, what, row, label)
