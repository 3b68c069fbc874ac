"""One cell to one value. A parser returns the value, or raises CellError with the remedy."""

import datetime
import math
import numbers
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal

from spectrum_planner import limits
from spectrum_planner.words import name_key, one_slip_apart, quoted, suggestion, tidy

# The second argument is the table's decimal mark: ".", ",", or "" when the table does not show it.
Parser = Callable[[object, str], object]
NumberParser = Callable[[object, str], int | float]

# What people type for "nothing here". In a column of numbers a 0 is a value, but in one of rules it is none.
NO_VALUE = frozenset(
    {"-", "--", "---", "–", "—", "?", "n/a", "n.a.", "na", "none", "null", "nil", "tbd", "tbc"}
)
NO_RULE = NO_VALUE | {"no", "n", "0", "false"}
NO_LIMIT = NO_RULE | {"any", "unlimited", "no limit", "inf", "infinite", "∞"}

_YES = {"yes", "y", "true", "t", "1", "x", "✓", "✔", "on", "ja", "oui", "si", "sí", "sim", "tak", "да"}
_YES |= {"wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro", "prawda", "истина"}
_YES |= {"j", "sì", "ano", "evet", "kyllä", "igen", "是", "はい", "예", "☑", "✅", "√"}
_NO = {"no", "n", "false", "f", "0", "-", "off", "nein", "non", "nee", "não", "nie", "нет"}
_NO |= {"falsch", "faux", "falso", "onwaar", "fałsz", "ложь"}
_NO |= {"nej", "nei", "ne", "nao", "hayır", "ei", "nem", "否", "いいえ", "아니요", "☐"}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(
    r"([+-]?[1-9]\d{0,2}(?P<mark>[., '’])(?:\d{2,3}(?P=mark))*\d{3})(?:(?!(?P=mark))([.,])(\d+))?"
)
_CURRENCY = "$€£¥₹ "
_PLAIN_SIGNS = str.maketrans("−－．，０１２３４５６７８９", "--.,0123456789")


class CellError(ValueError):
    """A cell that its column cannot take. A column with mostly such cells may be someone's own notes."""


class NearMiss(CellError):
    """A cell that is plainly meant for its column, and so is no sign of notes."""


class Ambiguous(NearMiss):
    """A cell with two readings."""


class PastLimit(NearMiss):
    """A value past a limit, which is an error wherever it stands."""


class Unreadable(str):
    """Stands for a workbook cell that holds no value. The text says why."""


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not tidy(cell))


def is_placeholder(cell: object, words: frozenset[str]) -> bool:
    """Whether a cell is one of these ways to write nothing, such as `NO_RULE`."""
    if isinstance(cell, str):
        return len(cell) < 12 and tidy(cell).casefold() in words
    return "0" in words and isinstance(cell, int | float) and cell == 0


def text(cell: object, mark: str = ".") -> str:
    """A name or id. Numbers become the text that was typed: 7.0 is "7"."""
    if isinstance(cell, str):
        value = _readable(cell)
        if len(value) > limits.NAME_LENGTH:
            raise PastLimit(
                f"is over {limits.NAME_LENGTH:,} characters long. Shorten it, or close its quote."
            )
        if not value.isascii() and re.search("[\ud800-\udfff]", value):
            raise CellError("holds a broken character. Type it again.")
        return value
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, numbers.Integral):
        return str(cell)
    if isinstance(cell, numbers.Real | Decimal) and math.isfinite(cell):
        return repr(float(cell)).removesuffix(".0")
    raise CellError(_wrong_kind(cell, "text"))


def number(cell: object, mark: str = ".") -> int | float:
    """A number, as an int if it is whole. Text may have thousands marks and a currency sign."""
    if isinstance(cell, str):
        value = _from_text(_readable(cell), mark)
    elif isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
        value = int(cell) if isinstance(cell, numbers.Integral) else float(cell)
    else:
        raise CellError(_wrong_kind(cell, "a number"))
    if value != value:
        raise CellError("NaN is not a number. Write a number, or leave it out.")
    if value and not limits.SMALLEST_NUMBER <= abs(value) <= limits.LARGEST_NUMBER:
        raise PastLimit("is out of range. Use 0, or a number from 1e-15 to 1e15.")
    return int(value) if value == int(value) else value


def decimal(least: float = -math.inf, most: float = math.inf, above: bool = False) -> NumberParser:
    """A parser for numbers from `least` to `most`. With `above`, `least` itself is refused."""

    def parse(cell: object, mark: str) -> int | float:
        value = number(cell, mark)
        if above and value <= least:
            raise PastLimit(f"{value} is too small. Use a number above {least:,}.")
        if value < least:
            raise PastLimit(f"{value} is too small. Use {least:,} or more.")
        if value > most:
            raise PastLimit(f"{value:,} is over the limit of {most:,}. Use that or less.")
        return value

    return parse


def whole(least: float = -math.inf, most: float = math.inf) -> Callable[[object, str], int]:
    """A parser for whole numbers from `least` to `most`."""
    in_range = decimal(least, most)

    def parse(cell: object, mark: str) -> int:
        if type(cell) is str and len(cell) < 10 and cell.isdecimal():
            cell = int(cell)
        if type(cell) is int and least <= cell <= most and abs(cell) < limits.LARGEST_NUMBER:
            return cell
        value = in_range(cell, mark)
        # A formula such as 0.3 / 0.1 misses a whole number by a rounding error.
        if abs(value - round(value)) > 1e-9:
            raise CellError(f"{value} is not a whole number. Use {math.floor(value)} or {math.ceil(value)}.")
        return round(value)

    return parse


def at_most(parse: Parser, is_whole: bool = False) -> Parser:
    """A parser for an upper limit, which may be typed as "≤ 5". Of whole numbers, "< 5" would be another limit."""
    sign = re.compile(r"(?i)\s*(≤|<=|max\b\.?|up to)" if is_whole else r"(?i)\s*(≤|<=?|max\b\.?|up to)")

    def without_sign(cell: object, mark: str) -> object:
        found = sign.match(cell) if type(cell) is str else None
        return parse(found.string[found.end() :] if found else cell, mark)

    return without_sign


def flag(cell: object, mark: str = ".") -> bool:
    """Yes or no, as spreadsheets write them in several languages."""
    word = re.sub(r"(?<=^[01])[.,]0+$", "", name_key(_readable(cell) if isinstance(cell, str) else str(cell)))
    if word not in _YES and word not in _NO:
        is_slip = any(one_slip_apart(word, meant) for meant in ("yes", "true", "false"))
        raise (NearMiss if is_slip else CellError)(f"{quoted(cell)} is neither yes nor no. Write yes or no.")
    return word in _YES


def choice(*allowed: str) -> Callable[[object, str], str]:
    """A parser for one of these words, in any case."""

    def parse(cell: object, mark: str) -> str:
        word = name_key(text(cell)).replace("_", "-")
        if word not in allowed:
            is_slip = any(one_slip_apart(word, meant) or word[:-1] == meant for meant in allowed)
            raise (NearMiss if is_slip else CellError)(
                f"{quoted(cell)} is not known. {suggestion(word, allowed)}"
            )
        return word

    return parse


def names(cell: object, mark: str = ".") -> tuple[str, ...]:
    """A list, or text separated by | in which \\| stands for the character itself."""
    parts: Sequence[object]
    if isinstance(cell, str):
        pieces = re.findall(r"(?:\\[\\|]|[^|])+", _readable(cell))
        parts = [re.sub(r"\\([\\|])", r"\1", piece) for piece in pieces if tidy(piece)]
    elif isinstance(cell, Iterable) and not isinstance(cell, dict | bytes | set):
        parts = list(cell)
        if any(map(is_blank, parts)):
            raise CellError("has an empty name. Fill it in or remove it.")
    else:
        parts = [cell]
    if len(parts) > limits.LIST_NAMES:
        raise PastLimit(f"lists over {limits.LIST_NAMES:,} names. List fewer.")
    return tuple(text(part) for part in parts)


def shown_mark(cell: str) -> str:
    """The decimal mark that this number shows its table to use, or "" if it could be either."""
    digits = tidy(cell).translate(_PLAIN_SIGNS).strip(_CURRENCY)
    if _EITHER.fullmatch(digits):
        return ""
    if grouped := _GROUPED.fullmatch(digits):
        return grouped[3] or {".": ",", ",": "."}.get(grouped["mark"], "")
    if _PLAIN.fullmatch(digits.replace(",", ".")):
        return "," if "," in digits else "." if "." in digits else ""
    return ""


def _from_text(typed: str, mark: str) -> float:
    digits = typed.translate(_PLAIN_SIGNS).strip(_CURRENCY)
    if _EITHER.fullmatch(digits):
        if not mark:
            plain, fraction = re.sub("[.,]", "", digits), digits.replace(",", ".")
            raise Ambiguous(
                f"{quoted(typed)} could be {plain} or a decimal. Write {plain}, or {fraction}0 for the decimal."
            )
        digits = digits if mark in digits else re.sub("[.,]", "", digits)
    elif grouped := _GROUPED.fullmatch(digits):
        digits = f"{grouped[1].replace(grouped['mark'], '')}.{grouped[4] or 0}"
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits):
        raise CellError(f"{quoted(typed)} is not a number. Write digits only, such as 4.")
    return float(digits)


def _readable(cell: str) -> str:
    if isinstance(cell, Unreadable):
        raise NearMiss(str(cell))
    value = tidy(cell)
    if value.startswith("#") and _SPREADSHEET_ERROR.fullmatch(value):
        raise NearMiss(f"holds the spreadsheet error {value}. Mend its formula.")
    return value


def _wrong_kind(cell: object, wanted: str) -> str:
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return f"{cell} is a date or time, not {wanted}. Format the cell as text and type it again."
    return f"{quoted(cell)} is not {wanted}. Write {wanted} there."
