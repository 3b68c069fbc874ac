"""XML with no entities and no outside references, whose elements know their rows."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from spectrum_planner import limits
from spectrum_planner.errors import InputError
from spectrum_planner.formats.text import decode

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


@dataclass(frozen=True)
class XmlDocument:
    origin: str
    root: Element
    rows: dict[Element, int]

    def where(self, element: Element) -> str:
        return f"{self.origin}, row {self.rows[element]}"

    def value(self, element: Element, *names: str) -> str:
        """The attribute or child of one of these names. Raises InputError if there is none."""
        for name in names:
            if found := (element.get(name) or element.findtext(f"{{*}}{name}") or "").strip():
                return found
        raise InputError(f"{self.where(element)}, {names[0]}: it is missing. Add it.")


def parse_xml(data: bytes, origin: str) -> XmlDocument:
    """Raises InputError if the XML is malformed or declares an entity. A DTD that it names is never fetched."""
    declared = _DECLARED_ENCODING.match(data)
    encoding = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
    text = decode(data, origin, encoding)
    builder = _RowNotingBuilder(origin, skipped_rows=text[: text.find("<")].count("\n"))
    try:
        builder.parser.feed(text.lstrip())
        return XmlDocument(origin, builder.parser.close(), builder.rows)
    except DefusedXmlException:
        raise InputError(
            f"{origin}, row {builder.row}: it declares an XML entity, which is never read. "
            "Remove the DOCTYPE, and write the text in place."
        ) from None
    except ParseError as error:
        row, column = error.position
        raise InputError(
            f"{origin}, row {row + builder.skipped_rows}, column {column + 1}: not valid XML "
            f"({ErrorString(error.code)}). Check the tags there, that & is written &amp;, and that the file is whole."
        ) from None


class _RowNotingBuilder(TreeBuilder):
    def __init__(self, origin: str, skipped_rows: int) -> None:
        super().__init__()
        self.parser = DefusedXMLParser(target=self, forbid_entities=True, forbid_external=True)
        self.rows: dict[Element, int] = {}
        self.skipped_rows, self._origin, self._depth = skipped_rows, origin, 0

    @property
    def row(self) -> int:
        return self.parser.parser.CurrentLineNumber + self.skipped_rows

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self._depth += 1
        if self._depth > limits.NESTING:
            raise InputError(
                f"{self._origin}, row {self.row}: nested over {limits.NESTING} levels deep. "
                "Check that it is the right file."
            )
        element = super().start(tag, attributes)
        self.rows[element] = self.row
        return element

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag)
