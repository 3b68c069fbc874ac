"""The keys and values that a workbook's scenario would have in TOML."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.formats.scenario_sheets.choosing import Candidate, Choice, choose_sheets, says
from spectrum_planner.formats.scenario_sheets.settings import holds_settings, line_of, renames_of, settings_of
from spectrum_planner.formats.table_file import is_empty, sheet_named, table_in_workbook
from spectrum_planner.formats.workbooks import Workbook
from spectrum_planner.formats.workbooks.grid import TooWide
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.vocabulary import everyday
from spectrum_planner.tables.columns import Schema, heading_key
from spectrum_planner.tables.renames import NOTE, Proposal, Renames
from spectrum_planner.tables.table import Joined, Sheet
from spectrum_planner.words import listed, one_slip_apart, quoted

_OURS = (*schemas.TABLES, "traffic", "settings", "line", "rename")
_NEEDED = {"links": "line", "requests": "traffic"}  # Each with what may stand in for it.


class ScenarioSheets:
    """A workbook's sheets, and which of them have been used."""

    def __init__(self, book: Workbook, passed_over: Collection[str] = ()) -> None:
        self._book, self._used, self._passed_over = book, set[str](), passed_over
        self._likely: dict[str, str] = {}  # The table that a sheet might be, if it is not used.
        self._sheets: dict[str, Sheet] = {}
        self._choice: Choice | None = None

    def own_renames(self) -> list[object]:
        """The values of `rename`, from the settings and from a sheet of that name."""
        return [
            each
            for name, sheet in self._early.items()
            for each in renames_of(sheet, name == self._rename_sheet)
        ]

    def entries(
        self, renames: Renames, faults: Faults, given: Collection[str] = ()
    ) -> Iterator[tuple[str, object]]:
        """All settings and tables, but for the tables that are `given` elsewhere."""
        named, settled = self._by_our_names(renames), set(given)
        self._used |= {self._rename_sheet} if self._rename_sheet else set()
        for key, value in (
            entry for name in named.pop("settings", ()) for entry in settings_of(self._take(name), renames)
        ):
            settled |= {column.name} if (column := schemas.KEYS.find(key)) else set()
            yield key, value
        for name in named.pop("line", ()):
            settled.add("line")
            yield "line", line_of(self._take(name))
        settled |= named.keys()
        # An older release planned such a workbook, and passed over its other sheets.
        is_whole = all(settled & {table, other} for table, other in _NEEDED.items())
        for name in self._unused(renames):
            if (
                not is_whole
                and says(name, everyday.SHEETS["settings"])
                and holds_settings(self._sheet(name), renames)
            ):
                yield from settings_of(self._take(name), renames)
        choice = self._choose(renames, settled | ({"links"} if "line" in settled else set()), named)
        for table, names in named.items():
            yield from [(table, self._joined(names))] * (table not in given)
        for table, names in choice.chosen.items():
            if table in self._passed_over:
                self._likely |= dict.fromkeys(names, table)
                continue
            if not is_whole or table not in choice.as_likely:
                self._refuse_ambiguous(table, choice, renames, faults)
                yield table, self._joined(names, may_be_notes=is_whole)
            for name in names if is_whole and table not in choice.as_likely else ():
                warn(
                    f"it is read as the table {table}. If it is a note, start its name with #.",
                    self._sheet(name).origin,
                )
        for table, name in choice.guessed.items() if not is_whole else ():
            renames.proposals.append(Proposal(self._book.origin, "", name, table))
            yield table, self._take(name)
        self._refuse_missing(settled | choice.chosen.keys() | choice.guessed.keys(), renames, faults)

    def table(self, table: str, schema: Schema, renames: Renames, faults: Faults) -> Sheet | Joined:
        """One table, for a scenario file that names this workbook as its file."""
        named = self._by_our_names(renames)
        if table in named:
            return self._joined(named[table])
        if len(names := self._unused(renames)) == 1 and not self._used:
            return self._take(names[0])
        choice = self._choose(renames, named.keys(), named)
        if table in choice.chosen:
            self._refuse_ambiguous(table, choice, renames, faults)
            return self._joined(choice.chosen[table])
        if table in choice.guessed:
            renames.proposals.append(Proposal(self._book.origin, "", choice.guessed[table], table))
            return self._take(choice.guessed[table])
        sheet = table_in_workbook(self._book, schema)
        self._used |= {name for name in names if self._sheet(name).origin == sheet.origin}
        return sheet

    def warn_of_unused(self, renames: Renames) -> None:
        for name in self._unused(renames):
            slips = (ours for ours in _OURS if one_slip_apart(heading_key(name), ours))
            meant = self._likely.get(name) or next(slips, None)
            hint = (
                f" If it holds the {meant}, set {renames.line([Proposal('', '', name, meant)])}"
                if meant
                else ""
            )
            warn(f"the sheet {quoted(name)} is not used.{hint}", self._book.origin)
            renames.unused.append(Proposal(self._book.origin, "", name, NOTE))

    @cached_property
    def _rename_sheet(self) -> str | None:
        return sheet_named(self._book.names, "rename")

    @cached_property
    def _early(self) -> dict[str, Sheet]:
        """The sheets that may say what the others are called."""
        names = (
            name
            for name in self._book.names
            if says(name, everyday.SHEETS["settings"]) or name == self._rename_sheet
        )
        return {name: self._sheet(name) for name in names if not Renames().is_note(name)}

    def _by_our_names(self, renames: Renames) -> dict[str, list[str]]:
        named: dict[str, list[str]] = {}
        for name in (
            name for name in self._book.names if not renames.is_note(name) and name != self._rename_sheet
        ):
            spellings = (renames.ours(name) or "", name)
            ours = next((ours for each in spellings for ours in _OURS if sheet_named([each], ours)), None)
            if ours is None and one_slip_apart(heading_key(name), "settings"):
                raise InputError(
                    f'{self._book.origin}, sheet {name}: no such sheet. Did you mean "settings"?'
                )
            if ours and (ours == "requests" or not is_empty(self._sheet(name))):
                named.setdefault(ours, []).append(name)
        if "requests" not in named and len(named.get("traffic", ())) == 1:
            traffic = Candidate("traffic", self._sheet(named["traffic"][0]), renames)
            is_list = not traffic.is_matrix(self._sites(named, renames))
            if is_list and {"source", "target"} <= traffic.columns["requests"]:
                named["requests"] = named.pop("traffic")
        return named

    def _choose(self, renames: Renames, settled: Collection[str], named: dict[str, list[str]]) -> Choice:
        if self._choice is None:
            taken = {name for names in named.values() for name in names}
            sheets = {name: self._sheet(name) for name in self._unused(renames) if name not in taken}
            self._choice = choose_sheets(
                sheets, settled, self._sites(named, renames) if sheets else (), renames
            )
            self._likely |= {name: table for table, name in self._choice.guessed.items()}
        return self._choice

    def _sites(self, named: dict[str, list[str]], renames: Renames) -> set[str]:
        return {
            site
            for name in named.get("links", ())
            for site in Candidate(name, self._sheet(name), renames).sites
        }

    def _refuse_ambiguous(self, table: str, choice: Choice, renames: Renames, faults: Faults) -> None:
        if table in choice.as_likely and table != "sites":
            names = [*choice.chosen[table], *choice.as_likely[table]]
            what = f"the sheets {listed(names)} could each be the {table}. Rename one to that, or all to join them."
            faults.add(self._book.origin, what)
            renames.proposals.append(Proposal(self._book.origin, "", names[0], table))
            renames.is_needed = True
            self._used.update(names)

    def _refuse_missing(self, found: set[str], renames: Renames, faults: Faults) -> None:
        for table in (table for table, other in _NEEDED.items() if found.isdisjoint((table, other))):
            others = self._unused(renames)
            remedy = f"Add it, or rename one of {listed(others)}." if others else "Add it."
            faults.add(self._book.origin, f"there is no such sheet. {remedy}", column=table)
            renames.proposals += [
                Proposal(self._book.origin, "", f"YOUR SHEET OF {table.upper()}", table)
            ] * bool(others)

    def _unused(self, renames: Renames) -> list[str]:
        names = (name for name in self._book.names if name not in self._used and not renames.is_note(name))
        return [
            name
            for name in names
            if heading_key(name) not in ("notes", "readme") and self._may_be_table(name)
        ]

    def _may_be_table(self, name: str) -> bool:
        try:
            return not is_empty(self._sheet(name))
        except TooWide:
            if says(name, everyday.SHEETS["traffic"]) or len(self._book.names) == 1:
                raise
            warn(
                f"the sheet {quoted(name)} has too many columns for a table, and is not used.",
                self._book.origin,
            )
            self._used.add(name)
            return False

    def _joined(self, names: list[str], may_be_notes: bool = False) -> Sheet | Joined:
        sheets = [replace(self._take(name), may_be_notes=may_be_notes) for name in names]
        return sheets[0] if len(sheets) == 1 else Joined(self._book.origin, sheets)

    def _take(self, name: str) -> Sheet:
        self._used.add(name)
        return self._sheet(name)

    def _sheet(self, name: str) -> Sheet:
        if name not in self._sheets:
            self._sheets[name] = self._book.sheet(name)
        return self._sheets[name]
