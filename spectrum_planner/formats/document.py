"""TOML and JSON documents, with errors that name the line."""

import json
import re
import tomllib
from itertools import chain

from spectrum_planner import limits
from spectrum_planner.errors import InputError
from spectrum_planner.model.documents import Document, Json
from spectrum_planner.words import printable, quoted


def looks_like_json(text: str) -> bool:
    return re.match(r"\s*\{", text) is not None


def parse_document(text: str, origin: str, is_json: bool) -> Document:
    """Parse JSON or TOML into a dictionary. Raises InputError that names the `origin` and a remedy."""
    too_deep = InputError(
        f"{origin}: nested over {limits.NESTING} levels deep. Check that it is the right file."
    )
    if not text.strip():
        raise InputError(f"{origin}: the file is empty. Check that it is the right file.")
    # The parser's time and memory grow with the square of a dotted key's depth.
    if not is_json and re.search(rf"""^[ \t\[]*(?:[\w"' -]++\.){{{limits.NESTING}}}""", text, re.MULTILINE):
        raise too_deep
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except _RepeatedKey as error:
        key, pairs = error.args
        raise InputError(
            f"{origin}, {printable(key)}: the key is given twice in {quoted(dict(pairs[:3]))}. Remove one."
        ) from None
    except json.JSONDecodeError as error:
        where = f"row {error.lineno}, column {error.colno}"
        raise InputError(
            f"{origin}, {where}: not valid JSON ({error.msg}). {_remedy(text, error.lineno)}"
        ) from None
    except ValueError as error:
        found = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
        row = int(found[1]) if found else text.count("\n") + 1
        where = f"row {row}, column {found[2]}" if found else f"row {row}"
        what = str(error)[: found.start() if found else 80]
        kind = "JSON" if is_json else "TOML"
        raise InputError(f"{origin}, {where}: not valid {kind} ({what}). {_remedy(text, row)}") from None
    if not isinstance(document, dict):
        raise InputError(f"{origin}: it holds a bare value or list. Write an object with keys, in {{ }}.")
    if _is_too_deep(document):
        raise too_deep
    return document


def check_format(document: Document, origin: str, newest: int) -> None:
    """Raise InputError if the document's `format` is not a format number, or is above `newest`."""
    given = document.get("format", newest)
    if not re.fullmatch(r"[1-9]\d{0,8}(\.0)?", str(given).strip()):
        raise InputError(f"{origin}, format: {quoted(given)} is not a format number. Write {newest}.")
    if float(given) > newest:
        raise InputError(
            f"{origin}, format: {given} is newer than this release reads ({newest}). Upgrade Spectrum Planner."
        )


class _RepeatedKey(Exception):
    pass


def _without_repeats(pairs: list[tuple[str, Json]]) -> Document:
    result = dict(pairs)
    if len(result) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                raise _RepeatedKey(key, pairs)
            seen.add(key)
    return result


def _remedy(text: str, row: int) -> str:
    line = text.split("\n", row)[row - 1]
    if re.search("[“”‘’]", line):
        return 'Replace the curly quotes by plain ones (").'
    if re.search(r"[=:]\s*\d+,\d", line):
        return "Write decimals with a point."
    if "\u00a0" in line:
        return "Replace the non-breaking space by a plain one."
    if re.match(r"\s*(//|/\*|#)", line):
        return "Remove the comment; JSON has none."
    if re.search(r",\s*[}\]]", "\n".join(text.split("\n", row)[max(0, row - 2) : row])):
        return "Remove the comma before the closing bracket."
    if "\\" in line:
        return "Write / in a path, or double each backslash."
    return "Check the quotes, commas and brackets there, and that the file is whole."


def _is_too_deep(document: Document) -> bool:
    level: list[Json] = [document]
    for _ in range(limits.NESTING):
        inner = chain.from_iterable(each.values() if type(each) is dict else each for each in level)
        level = [child for child in inner if type(child) is dict or type(child) is list]
    return bool(level)
