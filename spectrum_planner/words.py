"""Users' text: matching it, guessing what it meant, and showing it safely."""

import re
import unicodedata
from collections.abc import Container, Iterable, Sequence
from difflib import get_close_matches

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad\u200e\u200f"))
_ODD_SPACES = dict.fromkeys(map(ord, "\u00a0\u2007\u202f"), " ")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def tidy(text: str) -> str:
    """Drop the spaces and invisible marks that copying and pasting leave behind."""
    if text.isascii():
        return text.strip()
    return text.translate(_INVISIBLE | _ODD_SPACES).strip()


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing or Unicode form."""
    if name.isascii():
        return " ".join(name.lower().split())
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    return " ".join(folded.split())


def as_known(name: str, known: Container[str]) -> str:
    """The name in the Unicode form that `known` has. Programs differ in whether they write ü as one character."""
    forms = (name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name))
    return next((form for form in forms if form in known), name)


def left_to_right(names: Iterable[str], joint: str) -> str:
    """Names in order. Between Hebrew or Arabic ones an arrow would else be shown pointing the wrong way."""
    text = joint.join(names := list(names))
    if text.isascii() or not {"R", "AL"} & set(map(unicodedata.bidirectional, text)):
        return text
    return joint.join(f"\u200e{name}\u200e" for name in names)


def printable(text: str) -> str:
    """One line with no control characters, for a terminal or a chart."""
    return _CONTROLS.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def shorten(text: str, most: int) -> str:
    """Cut text to `most` characters. The middle goes, since related names tend to differ at the end."""
    if len(text) <= most:
        return text
    tail = (most - 1) // 3
    return text[: most - 1 - tail] + "…" + text[len(text) - tail :]


def quoted(value: object) -> str:
    """A user's value for a message: in quotes, on one line, and cut short if it is long."""
    return f'"{printable(shorten(str(value), 60))}"'


def listed(names: Iterable[str], most: int = 12) -> str:
    """Names for a message, each in quotes. Beyond the first `most` they are only counted."""
    names = list(names)
    shown = ", ".join(map(quoted, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def first_few(names: Sequence[str], most: int) -> str:
    """Like `listed`, but with no quotes, as in a table's cell."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def in_words(items: Iterable[str], last: str = "and") -> str:
    """A list such as "a, b and c"."""
    *others, final = items
    return f"{', '.join(others)} {last} {final}" if others else final


def sentence(phrase: str) -> str:
    """The phrase with a capital first letter. `str.capitalize` would put the names in it in small letters."""
    return phrase[:1].upper() + phrase[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def amount(value: float) -> str:
    """A profit or a rate, with thousands marked and no needless decimals."""
    if 0 < abs(value) < 1:
        return f"{value:.4g}"
    return f"{value:,.2f}".removesuffix(".00")


def suggestion(name: str, known: Iterable[str]) -> str:
    """The remedy for a name that is not among the `known` ones."""
    by_key = {name_key(each): each for each in known}
    for close in get_close_matches(name_key(name)[:100], by_key, n=1):
        return f"Did you mean {quoted(by_key[close])}?"
    return f"Use one of {listed(by_key.values(), 10)}." if by_key else "None is declared."


def one_slip_apart(typed: str, meant: str) -> bool:
    """One letter wrong, missing, added or moved. Short words are too alike to tell, unless letters are swapped."""
    if len(meant) < 4:
        return len(typed) > 1 and sorted(typed) == sorted(meant)

    def slips(word: str) -> set[str]:
        return {word} | {word[:at] + word[at + 1 :] for at in range(len(word))}

    return abs(len(typed) - len(meant)) < 2 and bool(slips(typed) & slips(meant))


def join_names(parts: Iterable[str]) -> str:
    """A list of names as one cell, separated by |. A | or a backslash in a name gets a backslash."""
    return "|".join(part.replace("\\", "\\\\").replace("|", "\\|") for part in parts)
