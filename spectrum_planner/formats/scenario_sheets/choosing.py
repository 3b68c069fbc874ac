"""Which sheet of a workbook holds which table: told by its name, else by its headings, else by a guess to confirm."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from spectrum_planner import limits
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.vocabulary import everyday, hints
from spectrum_planner.tables.columns import heading_key
from spectrum_planner.tables.headings.ends import with_ends
from spectrum_planner.tables.headings.hints import likely_columns, word_score
from spectrum_planner.tables.layout.body import is_number, is_total
from spectrum_planner.tables.layout.header import HEADER_WITHIN, find_header
from spectrum_planner.tables.layout.typed import Typed
from spectrum_planner.tables.renames import Renames
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values.cells import is_blank
from spectrum_planner.words import name_key

BY_NAME, BY_HEADINGS, BY_ENDS_ALONE = range(3)
_PLACES = {"source", "route", "link", "links"}
_FREQUENCIES = {"center_thz", "channel", "low_thz"}


def says(name: str, words: Sequence[str]) -> bool:
    """Whether a sheet's name holds one of these words, in the singular or the plural."""
    spaced = " ".join(re.findall(r"[^\W\d_]+", name_key(re.sub("(?<=[a-z])(?=[A-Z])", " ", name))))
    return any(re.search(rf"\b{word}s?\b", spaced) for word in words)


class Candidate:
    """A sheet whose name is none of ours."""

    def __init__(self, name: str, sheet: Sheet, renames: Renames) -> None:
        self.name, self._renames = name, renames
        filled = (
            (number, cells[: limits.COLUMNS]) for number, cells in sheet.rows if not all(map(is_blank, cells))
        )
        self._top = list(islice(filled, HEADER_WITHIN))
        self.named = [table for table, words in everyday.SHEETS.items() if says(name, words)]

    @cached_property
    def columns(self) -> dict[str, set[str]]:
        """For each table, those of its columns that the sheet's headings name."""
        return {
            table: {
                found[0].column.name
                for each in self._typed(table)
                if (found := self._renames.matches(each.heading, kind.schema))
            }
            for table, kind in schemas.TABLES.items()
        }

    @cached_property
    def options(self) -> list[tuple[int, str]]:
        """The tables that it can be read as, each with the ground for that, the best first."""
        fitting = [table for table, names in self.columns.items() if _suffices(table, names)]
        has_sizes = "requests" in fitting or "km" in self.columns["links"]
        if "upgrades" in fitting and has_sizes and "links" not in self.columns["upgrades"]:
            fitting.remove("upgrades")  # Two ends and a price, as in a sheet "Expansion demands".
        by_name = [(BY_NAME, table) for table in self.named if table in fitting]
        if self.named[:1] == ["reserved"] and not by_name:
            return []  # Live channels with a heading that we do not know must not be planned as requests.
        telling = [table for table in fitting if self._is_telling(table, self.columns[table])]
        most = max((len(self.columns[table]) for table in telling), default=0)
        best = [
            table
            for table in telling
            if table == "reserved" or (len(self.columns[table]) == most and not by_name)
        ]
        if not by_name and not best and "links" in fitting and "requests" not in self.named:
            return [(BY_ENDS_ALONE, "links")]
        return by_name + [(BY_HEADINGS, table) for table in best if table not in self.named]

    def likeness(self, table: str, by_cells: bool) -> tuple[bool, int] | None:
        """How much it looks like a table that it cannot be read as, to suggest a renaming. None if not at all."""
        schema, known = schemas.TABLES[table].schema, self.columns[table]
        unknown = [each for each in self._typed(table) if not self._renames.matches(each.heading, schema)]
        by_words = known | set(likely_columns(unknown, schema, known, [], set()).values())
        missing = [group for group in schema.needs if known.isdisjoint(group)] if by_cells else []
        likely = known | set(likely_columns(unknown, schema, known, missing, set()).values())
        is_named = table in self.named or word_score(self.name, hints.SHEETS.get(table, ())) > 0
        if table == "reserved" and likely.isdisjoint(_FREQUENCIES):
            likely = by_words  # Any small number could be a slot.
        if _suffices(table, likely) and (is_named or table == "links" or self._is_telling(table, likely)):
            return is_named, len(by_words)
        return (True, len(by_words)) if is_named and table != "sites" and len(by_words) > 1 else None

    @cached_property
    def sites(self) -> set[str]:
        """The names, as keys, that stand under its headings for a link's ends."""
        ends = (
            each
            for each in self._typed("links")
            for found in self._renames.matches(each.heading, schemas.LINKS)[:1]
            if found.column.names_site
        )
        return {
            name_key(cell)
            for each in ends
            for cell in each.cells
            if isinstance(cell, str) and not is_number(cell)
        }

    def is_matrix(self, sites: Collection[str]) -> bool:
        """Whether a row has mostly sites and no figures, and the rows below it have figures and only one site."""
        rows = [
            [name_key(str(cell)) for cell in cells if not is_blank(cell)] or [""] for _, cells in self._top
        ]
        # The links may be in another file, so whatever stands in the first column may be a site too.
        sites = {*sites, *(row[0] for row in rows if not row[0][:1].isdigit())}
        for at, row in enumerate(rows[:10]):
            across = [cell in sites for cell in row[1:] if not is_total(cell)]
            if sum(cell in sites for cell in row) > 1 and 2 * sum(across) >= len(across):
                below = [cell for lower in rows[at + 1 :] for cell in lower[1:]]
                has_figures = [any(cell[:1].isdigit() for cell in each) for each in (row, below)]
                return has_figures == [False, True] and sites.isdisjoint(below)
        return False

    def _is_telling(self, table: str, names: set[str]) -> bool:
        """Whether these columns tell the table from a list that only looks like it, such as the ITU's channels."""
        if table == "bands":
            return any(heading_key(each.heading).startswith("band") for each in self._typed(table))
        if table == "upgrades":
            return False  # A list of links with their costs is far more often what they cost to lease.
        if table == "modes":
            return not {"source", "target"} <= self.columns["links"]
        telling = {
            "links": {"km", "gsnr_db", "risks"},
            "reserved": _PLACES,
            "sites": {"latitude", "regenerate"},
        }
        return not names.isdisjoint(telling.get(table, names))

    def _typed(self, table: str) -> list[Typed]:
        schema = schemas.TABLES[table].schema
        header = find_header(self._top, schema, self._renames) if self._top else None
        body = [cells for _, cells in self._top[header.rows.stop :]] if header else []
        typed = [
            Typed(heading, 0, [cells[at] if at < len(cells) else None for cells in body])
            for at, heading in enumerate(header.cells if header else ())
            if not is_blank(heading)
        ]
        return with_ends(typed, schema, self._renames)


def _suffices(table: str, names: set[str]) -> bool:
    return all(not names.isdisjoint(group) for group in schemas.TABLES[table].schema.needs)


class Choice(NamedTuple):
    """The names of sheets, by table."""

    chosen: dict[str, list[str]]
    as_likely: dict[str, list[str]]  # As likely as the one chosen.
    guessed: dict[str, str]  # They cannot be read until something is renamed.


def choose_sheets(
    sheets: Mapping[str, Sheet], settled: Collection[str], sites: Collection[str], renames: Renames
) -> Choice:
    """Find the tables that are not `settled` among these sheets. `sites` are the names that the settled ones hold."""
    pool = [
        Candidate(name, sheet, renames)
        for name, sheet in sheets.items()
        if not says(name, everyday.NOT_CURRENT) and not sheet.looks.is_hidden
    ]
    sites = {*sites, *(name for each in pool for name in each.sites)}
    # A list of sites may have both the heading Lon and the site LON.
    matrices = [
        each.name for each in pool if each.is_matrix(sites) and "latitude" not in each.columns["sites"]
    ]
    pool = [each for each in pool if each.name not in matrices]
    choice, grounds = Choice({}, {}, {}), dict.fromkeys(settled, -1)
    for each in sorted(
        (each for each in pool if each.options), key=lambda each: (each.options[0][0], len(each.options))
    ):
        # Live channels and unusable ranges may have a sheet each.
        free = [
            (ground, table) for ground, table in each.options if table not in grounds or table == "reserved"
        ]
        ground, table = (free or each.options)[0]
        if free:
            grounds.setdefault(table, ground)
            choice.chosen.setdefault(table, []).append(each.name)
        elif grounds[table] == ground:
            choice.as_likely.setdefault(table, []).append(each.name)
        else:
            continue
        pool.remove(each)
    # Beside requests, a matrix may be their pivot table.
    if matrices and grounds.keys().isdisjoint(("requests", "traffic")):
        choice.chosen["traffic"], grounds["traffic"] = matrices[:1], BY_HEADINGS
        choice.as_likely.update({"traffic": matrices[1:]} if matrices[1:] else {})
    found = {*grounds, *["requests"] * ("traffic" in grounds)}
    choice.guessed.update(_guesses(pool, [table for table in hints.SHEETS if table not in found]))
    return choice


def _guesses(pool: Sequence[Candidate], tables: Sequence[str]) -> dict[str, str]:
    """Cells alone are ground enough only if the workbook cannot be planned anyway."""
    by_cells = "links" in tables or "requests" in tables
    likenesses = [
        # If nothing else tells them apart, the links come before the requests.
        ((*likeness, table != "links", at if table == "requests" else -at), table, each.name)
        for at, each in enumerate(pool)
        for table in tables
        if (likeness := each.likeness(table, by_cells))
    ]
    guessed: dict[str, str] = {}
    for _, table, name in sorted(likenesses, reverse=True):
        if table not in guessed and name not in guessed.values():
            guessed[table] = name
    return guessed
