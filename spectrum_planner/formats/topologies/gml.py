"""GML, as the Internet Topology Zoo, networkx, igraph, Gephi and yEd write it."""

import re

import networkx as nx

from spectrum_planner.errors import InputError
from spectrum_planner.formats.text import decode
from spectrum_planner.formats.topologies.graph import Edge, Graph, Node, flattened
from spectrum_planner.words import quoted, shorten

_TOKEN = re.compile(r'"[^"]*"|#.*|[\[\]]|[^\s\[\]"]+')
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
# networkx acts on these keys, and then refuses parallel edges or forgets which end came first.
_RENAMED = {"directed": "stated_directed", "multigraph": "stated_multigraph", "key": "stated_key"}
_STRUCTURE = ("graph", "node", "edge", "id", "source", "target")


def read_gml(data: bytes, origin: str) -> Graph:
    lines = _TOKEN.sub(_Respelling(), decode(data, origin)).split("\n")
    try:
        parsed = nx.parse_gml(lines, label=None)
    except nx.NetworkXError as error:
        # Its column is not the file's, since the text was respelt. It counts nodes and edges from 0.
        found = re.fullmatch(r"(?s)(.*) at \((\d+), \d+\)", str(error))
        what = re.sub(r"#(\d+)", lambda at: str(int(at[1]) + 1), found[1] if found else str(error), count=1)
        where = f"{origin}, row {min(int(found[2]), len(lines))}" if found else origin
        raise InputError(
            f"{where}: not valid GML ({shorten(what, 100)}). Correct that, and check that the file is whole."
        ) from None
    except (AttributeError, RecursionError, TypeError, ValueError):
        raise InputError(
            f"{origin}: not valid GML. Write each node as node [ id 1 ] and each edge as "
            "edge [ source 1 target 2 ], with each of those keys once."
        ) from None
    stated = parsed.graph.get(_RENAMED["directed"])
    directed = None if stated is None else str(stated).lower() in ("1", "true")
    nodes = [
        Node(f"{origin}, node {quoted(name)}", str(name), flattened(each))
        for name, each in parsed.nodes(data=True)
    ]
    edges = []
    for source, target, each in parsed.edges(data=True):
        where = f"{origin}, edge from {quoted(source)} to {quoted(target)}"
        own = {key: value for key, value in each.items() if key not in ("graphics", *_RENAMED.values())}
        edges.append(Edge(where, str(source), str(target), flattened(own), directed))
    return Graph(nodes, edges)


class _Respelling:
    """Rewrites each token of a file in turn, so that networkx reads every dialect as a directed multigraph.

    Every token stays on its row.
    """

    def __init__(self) -> None:
        self._key: str | None = None  # The key whose value comes next.
        self._depth = 0

    def __call__(self, found: re.Match[str]) -> str:
        token, key = found[0], self._key
        if token.startswith("#"):
            return ""
        self._key = None
        if token in "[]":
            self._depth += 1 if token == "[" else -1
            return "[ directed 1 multigraph 1 " if (key, token, self._depth) == ("graph", "[", 1) else token
        if key:
            return _value(token)
        if token[0].isalpha() or token[0] == "_":
            self._key = token.lower() if token.lower() in _STRUCTURE else token
            return _RENAMED.get(token) or re.sub(r"[^0-9A-Za-z_]", "_", self._key).lstrip("_") or "unnamed"
        return token


def _value(token: str) -> str:
    if token.startswith('"'):
        return " ".join(token.split()) + "\n" * token.count("\n")
    if not _NUMBER.fullmatch(token):
        return f'"{token}"'
    # networkx reads 1e5 as the number 1 and the key e5.
    return token if "." in token else re.sub("[eE]", ".0e", token)
