"""Read both ends from one column, whose cells are such as "Leeds - York"."""

import re
from collections.abc import Sequence
from itertools import combinations

from spectrum_planner.tables.columns import Schema, heading_key
from spectrum_planner.tables.headings.hints import likely_columns
from spectrum_planner.tables.layout.typed import Typed
from spectrum_planner.tables.renames import Renames, table_of
from spectrum_planner.tables.values.cells import Unreadable, is_blank
from spectrum_planner.words import quoted, tidy

_BETWEEN = re.compile(r"\s*(?:<?-*>|[–—↔→])\s*|\s+(?:-|/|to)\s+")
# A bare hyphen is also part of ids such as SP-01, so a letter must follow it.
_HYPHEN = re.compile(r"-(?=[^\W\d])")


def with_ends(typed: Sequence[Typed], schema: Schema, renames: Renames) -> list[Typed]:
    """The columns, with a source and a target added if the table has neither and one column names both."""
    headings = set(map(heading_key, schema.both_ends))
    likely = [
        each
        for each in typed
        if heading_key(each.heading) in headings and not renames.is_note(each.heading, table_of(schema))
    ]
    if not likely or _may_have_ends([each for each in typed if each not in likely], schema, renames):
        return list(typed)
    for each in likely:
        pairs = [_two_names(cell) for cell in each.cells]
        if 2 * sum(pair is not None for pair in pairs) > len(pairs):
            sources, targets = zip(*(pair or _no_names(cell) for pair, cell in zip(pairs, each.cells)))
            kept = [other for other in typed if other is not each or renames.matches(each.heading, schema)]
            return [*kept, Typed("source", each.row, sources), Typed("target", each.row, targets)]
    return list(typed)


def _may_have_ends(typed: Sequence[Typed], schema: Schema, renames: Renames) -> bool:
    """Ends under headings that we do not know are still surer than an id such as BER-HAM."""
    matches = {each: renames.matches(each.heading, schema) for each in typed}
    if any(match.column.names_site for found in matches.values() for match in found):
        return True
    unknown = [
        each
        for each, found in matches.items()
        if not (found or renames.is_note(each.heading, table_of(schema)))
    ]
    names = [{cell for cell in each.cells if type(cell) is str and len(cell) > 1} for each in unknown[:50]]
    guessed = set(likely_columns(unknown, schema, (), [], set()).values())
    return {"source", "target"} <= guessed or any(one & other for one, other in combinations(names, 2))


def _two_names(cell: object) -> Sequence[object] | None:
    if type(cell) is not str:
        return None
    names = (_BETWEEN if _BETWEEN.search(text := tidy(cell)) else _HYPHEN).split(text)
    return names if len(names) == 2 and all(names) else None


def _no_names(cell: object) -> Sequence[object]:
    if is_blank(cell) or isinstance(cell, Unreadable):
        return cell, cell
    return (Unreadable(f"{quoted(cell)} does not name two sites. Write it as A - B."),) * 2
