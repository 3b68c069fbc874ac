"""Tell of the columns that a table lacks, and of those that are not used, each with what it might be."""

from collections.abc import Sequence

from spectrum_planner.errors import Faults, warn
from spectrum_planner.tables.columns import EVERYDAY, RELEASED, RENAMED, Column, Match, Schema
from spectrum_planner.tables.headings.hints import WHOLE_WORD, holds_sites, likely_columns, word_score
from spectrum_planner.tables.layout.typed import Reading, Typed
from spectrum_planner.tables.renames import NOTE, Proposal, Renames, table_of
from spectrum_planner.tables.table import Records, Sheet
from spectrum_planner.words import in_words, listed, name_key, quoted

_WITHDRAWN = {
    "decommissioned",
    "retired",
    "ceased",
    "cancelled",
    "canceled",
    "disconnected",
    "out of service",
}


class Unmatched:
    """`absent` are the columns whose lack has been reported as a fault."""

    def __init__(
        self, table: Sheet | Records, schema: Schema, faults: Faults, renames: Renames, mark: str
    ) -> None:
        self._origin, self._schema, self._faults, self._renames = table.origin, schema, faults, renames
        self._is_sheet, self._mark = isinstance(table, Sheet), mark
        self._may_be_notes = isinstance(table, Sheet) and table.may_be_notes
        # The column that each might have been, and why it is not.
        self.set_aside: dict[Typed, tuple[str, str]] = {}
        self.absent: list[str] = []

    def is_misplaced(self, typed: Typed, foreign: Schema | None) -> bool:
        found = foreign.matches(typed.heading) if foreign and "_" in typed.label else []
        if not found or found[0].rank >= EVERYDAY:
            return False
        what = "this is a setting of the whole scenario. Move it above the tables."
        object_to(found[0].column, self._origin, what, typed.row, typed.label, self._faults)
        return True

    def report(self, typed: Sequence[Typed], unknown: list[Typed], present: set[str]) -> None:
        """Name what is missing, and what is not used, each with what it might be."""
        has_rows = bool(typed and typed[0].cells)
        missing = [
            group
            for group in self._schema.needs
            if typed and present.isdisjoint(group) and (has_rows or len(group) == 1)
        ]
        likely = likely_columns(unknown, self._schema, present, missing, self._renames.sites, self._mark)
        for each, name in likely.items():
            self.propose(each.label, name)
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
                self.propose(each.label, meant.name)
                self._renames.is_needed = True
                self.absent.append(meant.name)
        unused = [each for each in unknown if each not in slips and not (has_rows and each.is_empty)]
        if missing := [group for group in missing if set(self.absent).isdisjoint(group)]:
            self._refuse_missing(missing, min(each.row for each in typed), unused, likely)
        else:
            self._warn_of_unused(unused, likely)

    def _misspelt(self, typed: Typed, present: set[str]) -> Column | None:
        meant = None if self._may_be_notes else self._schema.near_miss(typed.heading)
        if (
            meant is None
            or meant.is_ruled_out_by(typed.heading)
            or (self._is_sheet and meant.name in present)
        ):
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
            misread = [(each, why) for each, (name, why) in self.set_aside.items() if name in group]
            names.append(likely[guess] if guess else in_words(group[:3], "or"))
            if misread and not guess and (variant := self._variant_for(misread[0][0], group)):
                guesses.append(f"{quoted(misread[0][0].label)} might be {variant}")
                self.propose(misread[0][0].label, variant)
            elif misread and not guess:
                sentences.append(f"{quoted(misread[0][0].label)} is there, but {misread[0][1]}")
            elif guess:
                guesses.append(f"{quoted(guess.label)} might be {likely[guess]}")
            elif unused:
                self.propose(f"YOUR HEADING FOR {group[0].upper()}", group[0])
        sentences += [f"{in_words(guesses)}."] if guesses else []
        sentences += self._possible_route_rules(unused, likely)
        if others := [each.label for each in unused if each not in likely]:
            sentences.append(f"Headings that were not understood: {listed(others)}.")
        these, them = ("these columns are", "them") if len(missing) > 1 else ("this column is", "it")
        remedy = f"Add {them}, or rename your own." if unused or sentences else f"Add {them}."
        what = " ".join([f"{these} missing.", *sentences, remedy])
        self._faults.add(self._origin, what, row, ", ".join(names))

    def _variant_for(self, typed: Typed, group: Sequence[str]) -> str | None:
        """The name under which a column's cells could be read, such as bare numbers under itu_channel."""
        variants = (each for each in self._schema.variants if each.name in group)
        fitting = (each for each in variants if not Reading(typed, Match(each, RENAMED), self._mark).errors)
        return next((each.synonyms[0] for each in fitting), None)

    def _warn_of_unused(self, unused: list[Typed], likely: dict[Typed, str]) -> None:
        for each, (_, why) in self.set_aside.items():
            if not each.is_empty:
                warn(f"the column {quoted(each.label)} is not used, since {why}", self._origin)
        table = table_of(self._schema)
        self._renames.unused += [
            Proposal(self._origin, table, each.label, NOTE) for each in (*unused, *self.set_aside)
        ]
        for each in (*unused, *self.set_aside):
            self._warn_of_withdrawn(each)
        if not unused:
            return
        what = f"columns not used for planning: {listed((each.label for each in unused), 50)}."
        hinted = [
            Proposal(self._origin, table, each.label, likely[each]) for each in unused if each in likely
        ]
        what = " ".join([what, *self._possible_route_rules(unused, likely)])
        if hinted and self._renames.how:
            what += f" If they mean this, set {self._renames.line(hinted)}"
        warn(what, self._origin)

    def _warn_of_withdrawn(self, typed: Typed) -> None:
        """Whoever marks a row so may well expect it to be left out."""
        texts = dict.fromkeys(cell for cell in typed.cells if type(cell) is str)
        if marks := [text for text in texts if name_key(text) in _WITHDRAWN]:
            what = (
                f"{quoted(typed.label)} is not used, so rows that say {listed(marks)} count like any other."
            )
            warn(f"{what} Remove them if they should not.", self._origin)

    def _possible_route_rules(self, unused: list[Typed], likely: dict[Typed, str]) -> list[str]:
        """Cells show that a column names sites, but not whether a route is to pass them or to avoid them."""
        return [
            f"{quoted(each.label)} names sites, so it might be via or avoid."
            for each in unused
            if "via" in self._schema.by_name and each not in likely and holds_sites(each, self._renames.sites)
        ]

    def propose(self, theirs: str, ours: str) -> None:
        self._renames.proposals.append(Proposal(self._origin, table_of(self._schema), theirs, ours))


def object_to(meant: Column, origin: str, what: str, row: int | None, label: str, faults: Faults) -> None:
    """Refuse a heading or key that looks like a mistake for `meant`, or only warn if an older file may hold it."""
    if meant.added:
        warn(f"{quoted(label)} is not used: {what}", origin)
    else:
        faults.add(origin, what, row, label)
