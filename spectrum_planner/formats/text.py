"""From a path to text: the size limit, byte-order marks and code pages, for every file that is read."""

import codecs
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path

from spectrum_planner import limits
from spectrum_planner.errors import InputError, warn
from spectrum_planner.words import name_key, quoted, suggestion

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES: tuple[str, ...] = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp874",
)
_CODE_PAGES += ("cp932", "gbk", "cp949", "cp950")
_OTHER_PAGES = ("mac_roman", "cp850")
_BINARY = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FOREIGN_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f][^\x00-\x40\x5b-\x60\x7b-\x7f]*")
_SAMPLE = 2**20


def read_bytes(path: Path) -> bytes:
    """A file's content. Raises InputError, with a remedy, if it is missing, unreadable or too large."""
    try:
        too_large = path.stat().st_size > limits.FILE_BYTES
        with path.open("rb") as file:
            data = b"" if too_large else file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        beside = [each.name for each in path.parent.glob("*.*") if not each.name.startswith(".")]
        remedy = suggestion(path.name, sorted(beside)) if beside else "Check the path."
        raise InputError(f"{path}: no such file. {remedy}") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder. Name a file in it.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot be read ({reason}). Check the path and its permissions.") from None
    if too_large or len(data) > limits.FILE_BYTES:
        raise InputError(
            f"{path}: over the limit of {limits.FILE_BYTES >> 20} MB. Split it into smaller parts."
        )
    return data


def decode(data: bytes, origin: str, encoding: str | None = None, known: Collection[str] = ()) -> str:
    """Turn a file's bytes into text with Unix line ends, working out their encoding.

    `encoding` is used only for bytes that are not Unicode. `known` names, declared elsewhere, help to
    tell code pages apart.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked or _is_damaged_utf8(data):
            raise _undecodable(origin, data, error) from None
        text = _from_code_page(data, origin, encoding, known)
    _refuse_binary(text, origin)
    return re.sub("\r+\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a")


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_damaged_utf8(data: bytes) -> bool:
    """Whether the bytes are partly UTF-8, as when two files were pasted together. No code page reads that."""
    text = data[:_SAMPLE].decode("utf-8", "replace")
    broken = text.count("\ufffd")
    accented = len(re.findall("[A-Za-z][\u00c0-\u017f]|[\u00c0-\u017f][A-Za-z]", text))
    return accented > 0 or len(re.findall("[^\x00-\x7f\ufffd]", text)) > 5 * broken > 0


def _undecodable(origin: str, data: bytes, error: UnicodeDecodeError) -> InputError:
    _refuse_binary(data[:_SAMPLE].decode(error.encoding.replace("charmap", "latin-1"), "replace"), origin)
    row = data.count(b"\n", 0, error.start) + 1
    return InputError(f"{origin}, row {row}: the text is cut off or mixes encodings. Save it again as UTF-8.")


def _refuse_binary(text: str, origin: str) -> None:
    if found := _BINARY.search(text):
        row = text.count("\n", 0, found.start()) + 1
        raise InputError(
            f"{origin}, row {row}: this is a binary file, not text. Save it as UTF-8 text, or as a workbook."
        )


def _from_code_page(data: bytes, origin: str, encoding: str | None, known: Collection[str]) -> str:
    _refuse_binary(data[:_SAMPLE].decode("latin-1"), origin)
    page = encoding or _page_of_known_names(data, known)
    guessed = page is None
    page = page or _likeliest_page(data, origin)
    try:
        text = data.decode(page)
    except UnicodeDecodeError as error:
        raise _undecodable(origin, data, error) from None
    except (LookupError, ValueError):
        raise InputError(f'{origin}: no encoding {quoted(page)}. Use a name such as "cp1252".') from None
    if guessed and (word := _FOREIGN_WORD.search(text)):
        warn(
            f"{origin}: not UTF-8, so it was read as {page}, which gives {quoted(word[0])}. If that is wrong, "
            'save it as UTF-8 or set encoding = "…" in the scenario.'
        )
    return text


def _page_of_known_names(data: bytes, known: Collection[str]) -> str | None:
    telling = [name_key(name) for name in known if not name.isascii()][:200]
    if not telling:
        return None
    texts = {page: name_key(data[:_SAMPLE].decode(page, "replace")) for page in _CODE_PAGES + _OTHER_PAGES}
    matches = {page: sum(name in text for name in telling) for page, text in texts.items()}
    best = max(matches, key=lambda page: matches[page])
    return best if matches[best] else None


def _likeliest_page(data: bytes, origin: str) -> str:
    for page in ("cp1252", "cp1250"):
        if all(map(_is_latin_word, _FOREIGN_WORD.findall(data[:_SAMPLE].decode(page, "replace")))):
            return page
    words = _FOREIGN_WORD.findall(data[:_SAMPLE].decode("cp1251", "replace"))
    if all(re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+", word) for word in words):
        return "cp1251"
    from charset_normalizer import from_bytes

    # Only the foreign words tell code pages apart; the rest of a table would drown them.
    foreign = re.findall(rb"[\x40-\x7e]*[\x80-\xff][\x40-\xff]*", data[:_SAMPLE])
    if best := from_bytes(b" ".join(foreign), cp_isolation=list(_CODE_PAGES)).best():
        return best.encoding
    raise InputError(
        f'{origin}: not UTF-8, and its code page is unclear. Save it as UTF-8, or set encoding = "…" in the scenario.'
    )


def _is_latin_word(word: str) -> bool:
    """Whether a word is accents among plain letters, and not the symbols that a wrong code page gives."""
    foreign = [letter for letter in word if not letter.isascii() and letter not in "\u00a0–—‘’“”…€°·×"]
    if len(word) == 1:
        return word != "\ufffd"
    return len(foreign) < len(word) and all(
        unicodedata.category(letter) in ("Ll", "Lu") for letter in foreign
    )
