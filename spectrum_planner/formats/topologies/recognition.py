"""Tell the kinds of network file apart by their content, quickly enough to ask it of every scenario file."""

import json
import re

SNDLIB, SNDLIB_XML, NET2PLAN = "SNDlib", "SNDlib XML", "Net2Plan"
GML, GRAPHML, NODE_LINK = "GML", "GraphML", "node-link JSON"

_HEAD_BYTES = 2**16
_BLANKS = r"(?:\s|#[^\r\n]*+)*+"
_XML_ROOT = re.compile(r"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<![^<>]*+>?|\]\s*>)*+<(?:[\w.-]+:)?(\w+)")
_GML = re.compile(rf'{_BLANKS}(?:\w++[ \t]++(?:"[^"]*+"|[\d.]++){_BLANKS})*+(?i:graph){_BLANKS}\[')
_SNDLIB = re.compile(rf"(?i){_BLANKS}(?:\?SNDlib|(?:META|NODES)\s*\()")


def topology_format(data: bytes) -> str | None:
    """The name of the format, if these are the bytes of a file that `import` reads. None for a scenario.

    >>> topology_format(b'graph [ node [ id 0 ] ]'), topology_format(b'line = ["A", "B"]')
    ('GML', None)
    """
    # Without its zero bytes and byte-order mark, the ASCII of any encoding reads alike.
    head = data[:_HEAD_BYTES].replace(b"\0", b"").decode("ascii", "ignore")
    if root := _XML_ROOT.match(head):
        if root[1] == "network":
            return SNDLIB_XML if re.search(r"sndlib\.zib\.de/network|networkStructure", head) else NET2PLAN
        return GRAPHML if root[1] == "graphml" else None
    if head.lstrip().startswith("{"):
        return NODE_LINK if _is_node_link(data) else None
    return GML if _GML.match(head) else SNDLIB if _SNDLIB.match(head) else None


def _is_node_link(data: bytes) -> bool:
    plain = data.replace(b"\0", b"")
    if b'"nodes"' not in plain:
        return False
    try:
        document = json.loads(data.decode(json.detect_encoding(data), "replace").rstrip("\x1a"))
    except (ValueError, RecursionError):
        return False
    keys = {key.strip().lower() for key in document} if isinstance(document, dict) else set()
    return "nodes" in keys and bool(keys & {"links", "edges"}) and not keys & {"requests", "traffic"}
