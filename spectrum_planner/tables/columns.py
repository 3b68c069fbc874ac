"""Which column a heading means, whatever its case, spacing, synonym or unit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from spectrum_planner.errors import InputError
from spectrum_planner.tables.cells import Parser, frequency
from spectrum_planner.words import name_key

_REMARK = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_WITH_UNIT = re.compile(r"(.{0,40}\d)\s*([A-Za-z/]{2,6})\s*")
# A heading may repeat its column's own unit. Any other of these would change what the numbers mean.
_UNITS = {"m", "km", "mi", "mile", "miles", "meters", "metres", "hz", "mhz", "ghz", "thz", "nm", "slots"}
_UNITS |= {"bps", "mbps", "mbs", "mbits", "gbps", "tbps", "tbs", "tbits", "total"}
_SAME_UNIT = {"gbs": "gbps", "gbits": "gbps"}
# Everyday headings that happen to lie a letter away from a column of ours.
_HARMLESS = {"note", "notes", "date", "name", "code", "model", "state", "rate", "size", "site", "requester"}


@dataclass(frozen=True)
class Column:
    name: str
    parse: Parser
    synonyms: tuple[str, ...] = ()
    needed: bool = False
    unit: str = ""
    numeric: bool = False
    # It came after its format was released. An older file may use the name, or one like it, for notes.
    added: bool = False
    if_empty: object = None  # A default that matters so much that an empty cell among filled ones is named.

    def without_unit(self, cell: object) -> object:
        """A cell such as "250 km" without the unit, if that is the column's own."""
        if self.unit and type(cell) is str and (found := _WITH_UNIT.fullmatch(cell)):
            unit = heading_key(found[2])
            return found[1] if _SAME_UNIT.get(unit, unit) == self.unit else cell
        return cell


def heading_key(heading: object) -> str:
    """A heading without its case, spaces and punctuation, so that its spellings compare equal."""
    return re.sub(r"[\W_]+", "", name_key(str(heading)))


def is_comment(heading: object) -> bool:
    """Whether a heading, key or sheet name is marked as the user's own note, to be ignored."""
    return str(heading).lstrip().startswith(("#", "_", "$", "//"))


class Schema:
    """The columns of one kind of table."""

    def __init__(self, name: str, columns: Iterable[Column], most_rows: int) -> None:
        self.name = name
        self.columns = tuple(columns)
        self.most_rows = most_rows
        self._by_key = {
            heading_key(spelling): column
            for column in self.columns
            for spelling in (*column.synonyms, column.name)
        }

    def too_many(self, origin: str) -> InputError:
        return InputError(
            f"{origin}: over the limit of {self.most_rows:,} {self.name}. Split it into smaller parts."
        )

    def find(self, heading: object) -> Column | None:
        """The column that a heading names, by any synonym and with or without a remark in brackets."""
        if heading is None or is_comment(heading):
            return None
        bare = _REMARK.sub("", str(heading)[:200])
        return self._by_key.get(heading_key(heading)) or self._by_key.get(heading_key(bare))

    def foreign_unit(self, heading: object) -> str | None:
        """A unit in the heading's brackets that is not the unit of its column."""
        column, remark = self.find(heading), _REMARK.search(str(heading)[:200])
        if column is None or remark is None or not column.numeric:
            return None
        unit = _SAME_UNIT.get(heading_key(remark[1]), heading_key(remark[1]))
        if column.parse is frequency and unit in ("hz", "ghz"):  # Each cell shows its own unit.
            return None
        return remark[1] if unit in _UNITS and unit != column.unit else None

    def near_miss(self, heading: object) -> Column | None:
        """The column of which this heading looks like a misspelling, if any."""
        key = heading_key(_REMARK.sub("", str(heading)[:200]))
        if key in _HARMLESS:
            return None
        for column in self.columns:
            if _one_slip_apart(key, heading_key(column.name)):
                return column
        close = get_close_matches(key, self._by_key, n=1, cutoff=0.82)
        return self._by_key[close[0]] if close else None


def _one_slip_apart(typed: str, meant: str) -> bool:
    """One letter wrong, missing, added or moved. Short words are too alike to tell."""
    if len(meant) < 4:
        return len(typed) > 1 and sorted(typed) == sorted(meant)

    def slips(word: str) -> set[str]:
        return {word} | {word[:at] + word[at + 1 :] for at in range(len(word))}

    return bool(slips(typed) & slips(meant))
