"""Read a scenario from TOML, JSON or a workbook."""

import json
import os
import re
import shlex
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError, recording, warn
from spectrum_planner.formats.delimited import delimited_sheet
from spectrum_planner.formats.document import check_format, looks_like_json, parse_document
from spectrum_planner.formats.scenario_sheets.entries import ScenarioSheets
from spectrum_planner.formats.text import decode, read_bytes
from spectrum_planner.formats.topologies.recognition import topology_format
from spectrum_planner.formats.workbooks import Workbook, is_workbook
from spectrum_planner.model.documents import Document
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.checking import OwnSheets, checked_contents
from spectrum_planner.scenario.checks.renaming import read_renames
from spectrum_planner.scenario.scenario import Scenario, scenario_of
from spectrum_planner.scenario.vocabulary import hints
from spectrum_planner.tables.columns import EVERYDAY, Column, Match, Schema, heading_key, stem_and_remark
from spectrum_planner.tables.headings.hints import word_score
from spectrum_planner.tables.headings.unmatched import object_to
from spectrum_planner.tables.renames import IN_JSON, IN_TOML, Renames
from spectrum_planner.tables.table import Records, Sheet, Table
from spectrum_planner.tables.values import cells
from spectrum_planner.words import in_words, quoted, tidy

Entries = list[tuple[str, object]]


def load(path: str | os.PathLike[str], *, strict: bool = False) -> Scenario:
    """Read a scenario file and the tables that it names. Raises InputError with every fault found.

    With `strict`, a sheet, column or cell that is not used is a fault too.
    """
    with recording() as warned:
        try:
            with warned.unless(OwnSheets):
                return _Reader(Path(path)).scenario(strict)
        except OwnSheets as error:
            with suppress(InputError):
                return _Reader(Path(path), error.tables).scenario(strict)
            # It cannot do without those sheets, so their faults are the ones to mend.
            raise InputError(*error.faults) from None


class _Reader:
    """Gathers a scenario's keys, with each table opened, from its file and those that it names.

    The tables that are `passed_over` are taken only from sheets that have their names.
    """

    def __init__(self, path: Path, passed_over: Collection[str] = ()) -> None:
        self._path, self._origin, self._passed_over = path, str(path), passed_over
        self.files, self.faults, self.renames = [path], Faults(), Renames()
        self._books: dict[Path, ScenarioSheets] = {}

    def scenario(self, strict: bool) -> Scenario:
        keys = self._keys() | ({"strict": True} if strict else {})
        return scenario_of(checked_contents(keys, self._origin, self.faults, self.files, self.renames))

    def _keys(self) -> Document:
        entries = self._entries()
        for stated in (value for key, value in entries if tidy(key).lower() == "format"):
            check_format({"format": stated}, self._origin, schemas.FORMAT)
        keys = _known_keys(entries, self._origin, self.faults, self.renames)
        if "requests" not in keys and "traffic" not in keys and not self.faults:
            what = "there is no such table. Add it, inline, as a file name or as a sheet."
            self.faults.add(self._origin, what, column="requests")
        keys.setdefault("name", self._path.stem)
        self._open_tables(keys)
        for book in self._books.values():
            book.warn_of_unused(self.renames)
        return keys

    def _entries(self) -> Entries:
        data = read_bytes(self._path)
        if is_workbook(data):
            book = self._book(self._path, data)
            naming = f"workbook = {json.dumps(self._path.name, ensure_ascii=False)}"
            elsewhere = f"a .toml file beside it that also has the line {naming}"
            self._set_renames(
                book.own_renames(), f"put this line in a cell of a sheet named settings, or in {elsewhere}"
            )
            return list(book.entries(self.renames, self.faults))
        document, is_json = _document(data, self._path)
        own = {heading_key(key): value for key, value in document.items() if not self.renames.is_note(key)}
        entries = [(key, value) for key, value in document.items() if heading_key(key) != "workbook"]
        book_or_none = self._named_workbook(own)
        given = [
            *(book_or_none.own_renames() if book_or_none else ()),
            *[own.get("rename")] * ("rename" in own),
        ]
        self._set_renames(given, IN_JSON if is_json else IN_TOML)
        if book_or_none:
            # The file's own settings and tables take the place of the workbook's.
            names = {column.name for key, _ in entries if (column := schemas.KEYS.find(key))}
            theirs = book_or_none.entries(self.renames, self.faults, names)
            entries += [
                each for each in theirs if getattr(schemas.KEYS.find(each[0]), "name", "") not in names
            ]
        return entries

    def _set_renames(self, given: list[object], how: str) -> None:
        self.renames = Renames(
            read_renames(given[0] if len(given) == 1 else given, self._origin, self.faults), how
        )

    def _named_workbook(self, own: Document) -> ScenarioSheets | None:
        """A file that has both its network and its requests may be from before the key, which is then a note."""
        if "workbook" not in own:
            return None
        if own.keys() & {"links", "line"} and own.keys() & {"requests", "traffic"}:
            warn(
                "workbook is not used, since the file names its tables. Name the workbook for each one.",
                self._origin,
            )
            return None
        path = self._beside(str(own["workbook"]))
        return self._book(path, read_bytes(path))

    def _beside(self, name: str) -> Path:
        self.files.append(self._path.parent / tidy(name).replace("\\", "/"))
        return self.files[-1]

    def _book(self, path: Path, data: bytes) -> ScenarioSheets:
        if path not in self._books:
            self._books[path] = ScenarioSheets(Workbook(data, str(path)), self._passed_over)
        return self._books[path]

    def _open_tables(self, keys: Document) -> None:
        """Replace each file name by its table."""
        encoding, known = str(keys["encoding"]) if "encoding" in keys else None, _inline_names(keys)
        for name in (*schemas.TABLES, "traffic"):
            if name in (*schemas.LATER_TABLES, "traffic") and name in keys and _is_note(name, keys[name]):
                what = "names no file and is no table, so it is taken for a note and is not used."
                warn(f"{name} = {quoted(keys.pop(name))} {what}", self._origin)
            elif isinstance(keys.get(name), str):
                path, kind = self._beside(keys[name]), schemas.TABLES.get(name)
                keys[name] = Records(name, (), is_unreadable=True) if kind else None
                with self.faults.gathering():
                    schema, data = kind.schema if kind else _matrix_of(known), read_bytes(path)
                    if is_workbook(data):
                        table = self._book(path, data).table(name, schema, self.renames, self.faults)
                    else:
                        table = delimited_sheet(decode(data, str(path), encoding, known), str(path), schema)
                    if name in ("sites", "links") and isinstance(table, Sheet):
                        table = replace(table, rows=list(table.rows))
                        known += [
                            tidy(cell) for _, row in table.rows for cell in row if isinstance(cell, str)
                        ]
                    keys[name] = table


def _document(data: bytes, path: Path) -> tuple[Document, bool]:
    """The document, and whether it is JSON. Raises InputError if the file is of another kind."""
    origin = str(path)
    if kind := topology_format(data):
        raise InputError(
            f"{origin}: this is a network in {kind}, not a scenario. "
            f"Convert it with `spectrum-planner import {shlex.quote(origin)} -o scenario.toml`."
        )
    if path.suffix.lower() in (".csv", ".tsv"):
        raise InputError(
            f"{origin}: this is one table, not a scenario. Name it in a scenario file, "
            "such as the one that `spectrum-planner init FOLDER` writes."
        )
    text = decode(data, origin)
    is_json = looks_like_json(text) or path.suffix.lower() == ".json"
    document = parse_document(text, origin, is_json)
    if "assignments" in document:
        raise InputError(f"{origin}: this is a plan, not a scenario. Give the scenario first.")
    if "elements" in document or "gnpy-network-topology:topology" in document:
        raise InputError(f"{origin}: this is a GNPy network. Convert it with `spectrum-planner import-gnpy`.")
    return document, is_json


def _known_keys(entries: Entries, origin: str, faults: Faults, renames: Renames) -> Document:
    keys: Document = {}
    entries = [(key, value) for key, value in entries if not renames.is_note(key, "settings")]
    matches = {key: _match(key, value, renames) for key, value in entries}
    for key, value in sorted(entries, key=lambda entry: getattr(matches[entry[0]], "rank", 0) >= EVERYDAY):
        if (match := matches[key]) is None:
            _object_to_key(key, value, origin, faults)
        elif match.column.name in keys and match.rank >= EVERYDAY:
            warn(f"{quoted(key)} is not used, since {match.column.name} is given.", origin)
        elif match.column.name in keys:
            faults.add(origin, "it is given twice. Remove one.", column=key)
        elif match.wrong_unit:
            what = f"{quoted(match.wrong_unit)} is the wrong unit. Convert it to {match.column.unit}."
            object_to(match.column, origin, what, None, key, faults)
        elif not cells.is_blank(value):
            if doubt := match.doubt_of_unit:
                warn(doubt, origin, column=key)
            keys[match.column.name] = value if match.factor == 1 else f"{value} {stem_and_remark(key)[1]}"
    return keys


def _match(key: str, value: object, renames: Renames) -> Match | None:
    """An everyday word counts only if its value can be read. It may need the value's unit, as "Guard band" does."""
    unit = stem_and_remark(re.sub(r"(?<=\d)(?=[A-Za-z])", " ", value))[1] if isinstance(value, str) else ""
    spellings = (key, f"{key} ({unit})") if unit else (key,)
    match = next((match for each in spellings for match in renames.matches(each, schemas.KEYS)), None)
    try:
        return match if match is None or match.rank < EVERYDAY or match.read(value, ".") is not None else None
    except cells.CellError:
        return None


def _object_to_key(key: str, value: object, origin: str, faults: Faults) -> None:
    if meant := schemas.KEYS.near_miss(key):
        object_to(meant, origin, f"no such key. Did you mean {quoted(meant.name)}?", None, key, faults)
    elif isinstance(value, dict) and any(map(_is_first_key, value)):
        faults.add(origin, "settings and tables cannot be grouped. Move them to the top level.", column=key)
    else:
        like = [name for name, words in hints.SETTINGS.items() if word_score(key, words)]
        hint = f" If it is {in_words(like, 'or')}, call it that." if like else ""
        warn(f"{quoted(key)} is not a key of a scenario and is not used.{hint}", origin)


def _is_first_key(key: str) -> bool:
    """Whether the format had this key from the start, so that it cannot be someone's own."""
    return any(match.rank < EVERYDAY and not match.column.added for match in schemas.KEYS.matches(key))


def _is_note(name: str, value: object) -> bool:
    """Whether the value of `traffic` or of a later table is someone's own, from before there was such a table."""
    if isinstance(value, str):
        return not re.search(r"(?i)\.(csv|tsv|txt|tab|dat|xls[xm]?|ods)$", tidy(value))
    rows = list(value.values()) if isinstance(value, dict) and name == "traffic" else value
    if not isinstance(rows, list):
        return not isinstance(value, Table)
    if name == "traffic":
        return bool(rows) and not any(
            isinstance(row, dict if isinstance(value, dict) else list) for row in rows
        )
    schema = schemas.TABLES[name].schema
    columns = (schema.find(key) for row in rows if isinstance(row, dict) for key in row)
    found = {column.name for column in columns if column}
    return bool(rows) and all(map(found.isdisjoint, schemas.LATER_TABLES[name]))


def _inline_names(keys: Document) -> list[str]:
    """The text of the line, and of sites and links that are written inline. It helps to tell code pages apart."""
    line = keys.get("line")
    names = line if isinstance(line, list) else line.split("|") if isinstance(line, str) else []
    inline = (row for name in ("sites", "links") if isinstance(keys.get(name), list) for row in keys[name])
    values = (cell for row in inline if isinstance(row, dict) for cell in row.values())
    return [each for each in (*names, *values) if isinstance(each, str)]


def _matrix_of(names: list[str]) -> Schema:
    """A traffic matrix has the sites for headings, which is how its delimiter and its sheet are told."""
    return Schema(
        "traffic", [Column(name, cells.text) for name in dict.fromkeys(names) if name], limits.LINKS
    )
