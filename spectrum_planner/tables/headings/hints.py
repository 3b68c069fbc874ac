"""Guess which column an unknown heading might be, from its words or its cells. A guess is only ever suggested."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from itertools import combinations

from spectrum_planner.tables.columns import (
    EVERYDAY,
    Column,
    Schema,
    heading_key,
    match_in_unit,
    stem_and_remark,
)
from spectrum_planner.tables.layout.typed import Reading, Typed
from spectrum_planner.tables.values import units
from spectrum_planner.tables.values.cells import CellError, is_blank
from spectrum_planner.words import name_key

WHOLE_WORD = 100  # The score of a heading that is a known word, and nothing more.
_SAMPLE = 200


def likely_columns(
    unknown: Sequence[Typed],
    schema: Schema,
    present: Collection[str],
    missing: Sequence[tuple[str, ...]],
    sites: set[str],
    mark: str = ".",
) -> dict[Typed, str]:
    """The column that each unknown heading might be. Only for the `missing` ones do the cells alone suffice.

    The names in the columns that are taken for sites are added to `sites`.
    """
    samples = {each: Typed(each.heading, each.row, each.cells[:_SAMPLE]) for each in unknown}
    likely: dict[Typed, str] = {}

    def values(typed: Typed, column: Column) -> list[object]:
        match = match_in_unit(column, EVERYDAY, stem_and_remark(typed.heading)[1])
        reading = Reading(samples[typed], match, mark)
        is_unfit = match.wrong_unit or reading.why_not_ours or (column.unique and reading.repeated)
        return [] if is_unfit else [each for each in reading.filled if not isinstance(each, CellError)]

    wanted = [column for column in schema.columns if column.name not in present]
    scores = [
        (_heading_score(each.heading, column, schema), each, column) for each in unknown for column in wanted
    ]
    for score, typed, column in sorted(scores, key=lambda scored: -scored[0]):
        if score and typed not in likely and column.name not in likely.values() and values(typed, column):
            likely[typed] = column.name
    # On a request, such a list could as well be of sites to avoid.
    if (
        "route" in schema.by_name
        and "avoid" not in schema.by_name
        and "route" not in {*present, *likely.values()}
    ):
        routes = [each for each in unknown if each not in likely and _lists_sites(samples[each], sites)]
        likely |= dict.fromkeys(routes[:1], "route")
    usual = [(name,) for name in schema.usual if missing and name not in present]
    left = [group for group in (*missing, *usual) if set(likely.values()).isdisjoint(group)]
    ends = [group[0] for group in left if schema.by_name[group[0]].names_site]
    likely |= dict(
        zip(_site_columns([each for each in unknown if each not in likely], len(ends), sites), ends)
    )
    for group in (group for group in left if group[0] not in ends):
        pairs = [(each, schema.by_name[name]) for each in unknown if each not in likely for name in group]
        scored = [
            (_cell_score(samples[each], column, values(each, column)), each, column) for each, column in pairs
        ]
        if scored and (best := max(scored, key=lambda each: each[0]))[0]:
            likely[best[1]] = best[2].name
    for typed in (each for each, name in likely.items() if schema.by_name[name].names_site):
        sites |= _names_in(typed)
    return {each: likely[each] for each in unknown if each in likely}


def _heading_score(heading: object, column: Column, schema: Schema) -> int:
    """A unit counts for more than a word. Figures tell more than text, which any cell can be read as."""
    if column.is_ruled_out_by(heading):
        return 0
    remark, score = stem_and_remark(heading)[1], word_score(heading, schema.hints.get(column.name, ()))
    if units.is_unit(remark):
        fits = units.factor(remark, column.unit) is not None
        is_telling = column.name in schema.usual or column.unit == "ms"  # Only a delay is in ms.
        return 2 * WHOLE_WORD + score if fits and (score or is_telling) else 0
    return score + 20 * bool(score and column.numeric)


def word_score(heading: object, words: Iterable[str]) -> int:
    """How well a heading or a sheet's name fits the best of these words: the longer the word, the better."""
    stem = _plain(stem_and_remark(heading)[0])
    key, tokens = heading_key(stem), re.findall(r"[^\W_]+", stem)

    def score(word: str) -> int:
        if word.startswith("*"):  # An ending, as in "Standort A".
            return 2 * (len(tokens) > 1 and tokens[-1] == word[1:])
        if (own := heading_key(_plain(word))) == key:
            return WHOLE_WORD
        is_part = own in key and (len(own) > 4 or not own.isascii())
        return len(own) + 1 if is_part or (own in tokens and (len(own) > 3 or own == "id")) else 0

    return max(map(score, words), default=0)


def _plain(text: str) -> str:
    """Without case and accents."""
    return "".join(
        each for each in unicodedata.normalize("NFD", name_key(text)) if not unicodedata.combining(each)
    )


def _names_in(typed: Typed) -> set[str]:
    return {name_key(str(cell).removesuffix(".0")) for cell in typed.cells[:20_000] if not is_blank(cell)}


def holds_sites(typed: Typed, sites: set[str]) -> bool:
    """Whether most of a column's names are those of sites."""
    names = _names_in(typed)
    return 2 * len(names & sites) > len(names)


def _lists_sites(typed: Typed, sites: set[str]) -> bool:
    """Whether most of a column's cells name several sites."""
    lists = [re.split(r" ?(?:[|,;/→–—]|-*>| - ) ?", name) for name in _names_in(typed)]
    return 2 * sum(len(names) > 1 and sites.issuperset(names) for names in lists) > len(lists)


def _site_columns(unknown: Sequence[Typed], count: int, sites: set[str]) -> Sequence[Typed]:
    """The columns that hold known sites, or if none is known, the two that have most names in common."""
    unknown = unknown[:50] if count else ()
    if sites:
        return [each for each in unknown if holds_sites(each, sites)][:count]
    names = {each: _names_in(each) for each in unknown}
    texts = [each for each, its in names.items() if any(re.search(r"[^\W\d]", name) for name in its)]
    pairs = combinations(texts if len(texts) >= count else names, count)
    best = max(pairs, key=lambda pair: len(names[pair[0]] & names[pair[-1]]) if pair else 0, default=())
    # With one or two rows, the ends need have no name in common.
    return (
        best
        if best
        and (names[best[0]] & names[best[-1]] or all(each in texts and len(names[each]) < 3 for each in best))
        else ()
    )


def _cell_score(typed: Typed, column: Column, values: Sequence[object]) -> int:
    """How much these values look like those of the column: 0 is not at all."""
    numbers = [each for each in values if isinstance(each, int | float)]
    if not values or (len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1))):
        return 0
    if units.is_rate(typed.heading):  # It counts the circuits of that rate.
        return 0
    if not column.numeric:
        return int(column.unique)
    has_unit = (
        any(re.search(r"\d ?[A-Za-z]", str(cell)) for cell in typed.cells)
        or stem_and_remark(typed.heading)[1]
    )
    usual = {
        "gbps": all(each % 10 == 0 and each <= 20_000 for each in numbers),
        "slots": all(each <= 48 for each in numbers),
        "ghz": all(each % 6.25 == 0 and each <= 600 for each in numbers),
    }
    if column.unit == "thz":
        return 3 * all(184 < each < 200 for each in numbers)
    return 2 * bool(has_unit and column.unit) + usual.get(column.unit, True)
