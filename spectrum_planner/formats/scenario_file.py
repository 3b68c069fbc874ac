"""Read a scenario from TOML, JSON or a workbook."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.formats.document import check_format, looks_like_json, parse_document
from spectrum_planner.formats.scenario_workbook import workbook_entries
from spectrum_planner.formats.table_file import open_table
from spectrum_planner.formats.text import decode, read_bytes
from spectrum_planner.formats.workbooks import Workbook, is_workbook
from spectrum_planner.model.documents import Document
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.checking import checked_contents
from spectrum_planner.scenario.scenario import Scenario, scenario_of
from spectrum_planner.tables import cells
from spectrum_planner.tables.columns import Column, Schema, is_comment
from spectrum_planner.tables.reader import object_to
from spectrum_planner.tables.table import Records
from spectrum_planner.words import quoted, tidy


def load(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file and the tables that it names. Raises InputError with every fault found."""
    path = Path(path)
    origin, faults = str(path), Faults()
    entries = list(_entries(path))
    for stated in (value for key, value in entries if tidy(key).lower() == "format"):
        check_format({"format": stated}, origin, schemas.FORMAT)
    keys = _known_keys(entries, origin, faults)
    if "requests" not in keys and "traffic" not in keys and not faults:
        faults.add(
            origin, "there is no such table. Add it, inline, as a file name or as a sheet.", column="requests"
        )
    keys.setdefault("name", path.stem)
    files = [path, *_open_tables(keys, path, faults)]
    return scenario_of(checked_contents(keys, origin, faults, files))


def _entries(path: Path) -> Iterable[tuple[str, object]]:
    data, origin = read_bytes(path), str(path)
    if is_workbook(data):
        return workbook_entries(Workbook(data, origin))
    if path.suffix.lower() in (".csv", ".tsv"):
        raise InputError(
            f"{origin}: this is one table, not a scenario. Name it in a scenario file, "
            "such as the one that `spectrum-planner init FOLDER` writes."
        )
    text = decode(data, origin)
    document = parse_document(text, origin, looks_like_json(text) or path.suffix.lower() == ".json")
    if "assignments" in document:
        raise InputError(f"{origin}: this is a plan, not a scenario. Give the scenario first.")
    if "elements" in document or "gnpy-network-topology:topology" in document:
        raise InputError(f"{origin}: this is a GNPy network. Convert it with `spectrum-planner import-gnpy`.")
    return document.items()


def _known_keys(entries: list[tuple[str, object]], origin: str, faults: Faults) -> Document:
    keys: Document = {}
    for key, value in entries:
        if known := schemas.KEYS.find(key):
            if known.name in keys:
                faults.add(origin, "it is given twice. Remove one.", column=key)
            elif unit := schemas.KEYS.foreign_unit(key):
                faults.add(
                    origin, f"{quoted(unit)} is the wrong unit. Convert it to {known.unit}.", column=key
                )
            if not cells.is_blank(value):
                keys[known.name] = value
        elif is_comment(key):
            continue
        elif meant := schemas.KEYS.near_miss(key):
            object_to(meant, origin, f"no such key. Did you mean {quoted(meant.name)}?", None, key, faults)
        elif isinstance(value, dict) and any(map(schemas.KEYS.find, value)):
            faults.add(
                origin, "settings and tables cannot be grouped. Move them to the top level.", column=key
            )
        else:
            warn(f"{origin}: {quoted(key)} is not a key of a scenario and is not used.")
    return keys


def _open_tables(keys: Document, path: Path, faults: Faults) -> list[Path]:
    """Replace each file name by its table, and return the files."""
    files = []
    encoding = str(keys["encoding"]) if "encoding" in keys else None
    line = keys.get("line")
    known = [name for name in line if isinstance(name, str)] if isinstance(line, list) else []
    known += str(line).split("|") if isinstance(line, str) else []
    inline = (row for name in ("sites", "links") if isinstance(keys.get(name), list) for row in keys[name])
    known += [
        cell for row in inline if isinstance(row, dict) for cell in row.values() if isinstance(cell, str)
    ]
    for name, schema in {
        **{name: kind.schema for name, kind in schemas.TABLES.items()},
        "traffic": None,
    }.items():
        if (
            name in ("bands", "traffic")
            and isinstance(keys.get(name), str)
            and not re.search(r"\.[A-Za-z]+$", tidy(keys[name]))
        ):
            warn(
                f"{path}: {name} = {quoted(keys.pop(name))} names no file, so it is taken for a note and is not used."
            )
        elif isinstance(keys.get(name), str):
            files.append(path.parent / tidy(keys[name]).replace("\\", "/"))
            keys[name] = Records(name, ()) if schema else None
            with faults.gathering():
                sheet = open_table(files[-1], schema or _matrix_of(known), encoding, known)
                if name in ("sites", "links"):
                    sheet = replace(sheet, rows=list(sheet.rows))
                    known += [tidy(cell) for _, row in sheet.rows for cell in row if isinstance(cell, str)]
                keys[name] = sheet
    return files


def _matrix_of(names: list[str]) -> Schema:
    """A traffic matrix has the sites for headings, which is how its delimiter and its sheet are told."""
    return Schema(
        "traffic", [Column(name, cells.text) for name in dict.fromkeys(names) if name], limits.LINKS
    )
