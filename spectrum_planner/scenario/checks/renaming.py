"""Check the setting `rename`, in any of the forms that a document or a cell can hold it in."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress

from spectrum_planner.errors import Faults, warn
from spectrum_planner.scenario import schemas
from spectrum_planner.tables.columns import EVERYDAY, is_comment
from spectrum_planner.words import quoted, suggestion, tidy

_OURS = [*(kind.schema for kind in schemas.TABLES.values()), schemas.KEYS]
_ALSO = ("settings", "transceiver_mode")


def read_renames(given: object, origin: str, faults: Faults) -> dict[str, str]:
    """Each of the user's names with ours. A key that holds for one table only is written "links.Name"."""
    pairs = dict(_pairs(given)) if given is not None else {}
    wrong = {theirs: ours for theirs, ours in pairs.items() if not _is_ours(ours)}
    names = [*(column.name for schema in _OURS for column in schema.columns), *_ALSO]
    remedies = {
        theirs: f"Your own name comes first: write {quoted(ours)} = {quoted(theirs)}."
        if _is_ours(theirs)
        else suggestion(ours, names)
        for theirs, ours in wrong.items()
    }
    if given and len(wrong) == len(pairs) and all(each.startswith("Use one") for each in remedies.values()):
        what = 'It should pair your headings with ours, as in rename = { Origen = "source" }.'
        warn(f"rename = {quoted(given)} is taken for a note, and is not used. {what}", origin)
        return {}
    for theirs, ours in wrong.items():
        faults.add(origin, f"{quoted(ours)} is no column or table. {remedies[theirs]}", column="rename")
    return {theirs: ours for theirs, ours in pairs.items() if theirs not in wrong}


def _is_ours(name: str) -> bool:
    is_column = any(match.rank < EVERYDAY for schema in _OURS for match in schema.matches(name))
    return is_column or name.lower() in _ALSO or not name or is_comment(name)


def _pairs(given: object, table: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(given, Mapping):
        for theirs, ours in given.items():
            if isinstance(ours, Mapping):
                yield from _pairs(ours, f"{theirs}.")
            else:
                yield table + tidy(str(theirs)), tidy(str(ours))
    elif isinstance(given, list):
        yield from (pair for each in given for pair in _pairs(each))
    elif isinstance(given, str):
        yield from _typed_pairs(given)


def _typed_pairs(text: str) -> Iterator[tuple[str, str]]:
    """The pairs in a cell: a line of TOML, whole or in part, or text such as Origen=source|Destino=target."""
    inside = re.sub(r"(?i)^rename\s*=", "", re.sub("[“”]", '"', tidy(text))).strip().strip("{}")
    with suppress(tomllib.TOMLDecodeError):
        yield from _pairs(tomllib.loads(f"rename = {{ {inside} }}")["rename"])
        return
    for pair in re.split("[|,;\n]", inside):
        theirs, equals, ours = pair.rpartition("=")
        if equals:
            yield theirs.strip(" \"'"), ours.strip(" \"'")
