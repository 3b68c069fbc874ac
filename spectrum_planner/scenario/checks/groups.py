"""Read the cells of protection, and of named groups: shared risks of links, and diverse groups of requests."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from contextlib import suppress

from spectrum_planner import limits
from spectrum_planner.model.rows import (
    BY_LINK,
    BY_NODE,
    DISJOINTNESS,
    ONE_PLUS_ONE,
    OPTICAL,
    PROTECTIONS,
    SHARED,
    UNPROTECTED,
)
from spectrum_planner.scenario.vocabulary import words
from spectrum_planner.tables.reader import Row
from spectrum_planner.tables.values import cells
from spectrum_planner.words import name_key, quoted, tidy

_NO_GROUP = {"-", "none", "n/a", "na"}
_ANSWERS = {"yes", "y", "no", "true", "false"}
# The words of a phrase such as "Dedicated 1+1 (OLP)". The first kind that has one of them is meant.
_PROTECTION_WORDS = {
    UNPROTECTED: words(
        "unprotected, unprot, not, no, non, none, un, 1+0, 0+1, 1:0, single, "
        "sans, aucune, sin, ninguna, sem, não, nenhuma, senza, nessuna, ohne, nicht, keine, kein, ungeschützt"
    ),
    OPTICAL: words("olp, optical, och, osncp, optique, óptica, ottica, optisch"),
    ONE_PLUS_ONE: words(
        "1+1, 1:1, 1+1+r, diverse, protected, protection, prot, yes, dedicated, sncp, ycable, redundant, resilient, "
        "protégé, protégée, sécurisé, sécurisée, protegido, protegida, protección, proteção, "
        "protetto, protetta, protezione, geschützt, schutz"
    ),
}
_SHARED = set(words("shared, sbpp, smp, partagé, partagée, compartido, compartida, condivisa, geteilt"))
# What may stand beside one of those. "Not shared" and "shared 1+1" could mean several things, and are errors.
_BESIDE_SHARED = {"mesh", "backup", *_PROTECTION_WORDS[ONE_PLUS_ONE]} - {"1+1", "dedicated", "sncp", "ycable"}
_FILLERS = {"client", "line", "path", "layer", "full", "fully"}
# A spreadsheet turns 1:1 into a time of day.
_ONE_TO_ONE = (datetime.time(1, 1), datetime.timedelta(hours=1, minutes=1))
_CODE = re.compile(r"[^\W\d]+[-_]?\d+[a-z]?")


def protection_kind(cell: object, mark: str) -> str:
    with suppress(cells.CellError):
        return ONE_PLUS_ONE if cell in _ONE_TO_ONE or cells.flag(cell) else UNPROTECTED
    phrase = re.sub(r" ?([+:]) ?", r"\1", name_key(cells.text(cell)))
    phrase = re.sub(r"\b(y|o)[ -](cable|sncp)", r"\1\2", phrase)
    said = set(re.findall(r"[\w+:]+", phrase)) - _FILLERS
    if said & _SHARED and said <= _SHARED | _BESIDE_SHARED:
        return SHARED
    if said and not said.difference(*_PROTECTION_WORDS.values()):
        return next(kind for kind, its in _PROTECTION_WORDS.items() if said.intersection(its))
    return cells.choice(*PROTECTIONS)(cell, mark)


def disjointness(cell: object, mark: str) -> str:
    word = re.sub(r"s?([ -]?(disjoint|diverse))?$", "", name_key(cells.text(cell)), count=1)
    known = {"site": BY_NODE, "node": BY_NODE, "link": BY_LINK, "span": BY_LINK}
    return known.get(word) or cells.choice(*DISJOINTNESS)(cell, mark)


class _Loose(str):
    """A name that was typed without |. The other rows will show whether it is several, or none."""


def group_names(cell: object, mark: str) -> tuple[str, ...] | None:
    """Commas separate names too. Read as one name, such a list would silently tie nothing together."""
    if cells.is_placeholder(cell, frozenset({"no", "false"})):
        return None
    typed = (name for name in cells.names(cell) if name_key(name) not in _NO_GROUP)
    names = [tidy(part) for name in typed for part in re.split("[,;\n]", name) if tidy(part)]
    _check_count(len(names))
    for name in names:
        if name_key(name) in _ANSWERS:
            raise cells.CellError(f"{quoted(name)} is no name of a group. Name the group, or empty the cell.")
    is_loose = not isinstance(cell, list | tuple) and "|" not in str(cell)
    return tuple(map(_Loose, names) if is_loose else names) or None


def _check_count(count: int) -> None:
    if count > limits.GROUPS_A_ROW:
        raise cells.PastLimit(f"has over {limits.GROUPS_A_ROW} names. Use fewer.")


def unify_groups(rows: Sequence[Row], column: str, declared: Container[str] = ()) -> dict[str, list[Row]]:
    """Spell each group as it was first spelt, and return its rows. `declared` names, as keys, are no placeholders."""
    rows = [row for row in rows if column in row]
    typed = {name_key(name) for row in rows for name in row[column]}
    pieces = Counter(piece for key in typed for piece in set(re.split(r" ?[/+&] ?", key)))
    spelling: dict[str, str] = {}
    members = defaultdict(list)
    for row in rows:
        try:
            names = [part for name in row.pop(column) for part in _parts(name, typed, pieces, declared, row)]
            _check_count(len(names))
        except cells.CellError as error:
            row.fault(column, str(error))
            continue
        if names:
            row[column] = tuple(
                dict.fromkeys(spelling.setdefault(name_key(name), str(name)) for name in names)
            )
            for name in row[column]:
                members[name].append(row)
    return members


def _parts(
    name: str, typed: Container[str], pieces: Counter[str], declared: Container[str], row: Row
) -> list[str]:
    """The groups in a name such as "D1/D2". It is several if its parts are codes, or are groups in other rows."""
    if not isinstance(name, _Loose):
        return [name]
    if cells.is_placeholder(name, cells.NO_RULE) and name_key(name) not in declared:
        return []
    tokens = re.split(r"[\s/+&]+", name)
    keys = list(map(name_key, tokens))
    if all(_CODE.fullmatch(key) or key in typed for key in keys) or re.fullmatch(r"\d+( +\d+)+", name):
        return tokens
    if len(parts := [tidy(part) for part in re.split("[/+&]", name) if tidy(part)]) > 1:
        if any(name_key(part) in typed for part in parts):
            return parts
        if any(pieces[name_key(part)] > 1 for part in parts):
            raise cells.Ambiguous(
                f"{quoted(name)} could be one name or {len(parts)}. "
                f"Write {quoted('|'.join(parts))} for several, or {quoted(name + '|')} for one."
            )
    elif any(key in typed for key in keys):
        row.warn(f"{quoted(name)} is taken as one name. If it is several, separate them by |.")
    return [name]
