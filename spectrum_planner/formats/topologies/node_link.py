"""Node-link JSON, as networkx, D3 and TopoHub write it.

It is read here, since networkx invents a node for a mistyped end and drops undeclared parallel edges.
"""

from collections.abc import Iterator

from spectrum_planner.errors import InputError
from spectrum_planner.formats.document import parse_document
from spectrum_planner.formats.text import decode
from spectrum_planner.formats.topologies.graph import Attributes, Demand, Edge, Graph, Node, flattened
from spectrum_planner.words import quoted

_SOURCE, _TARGET = ("source", "from", "src"), ("target", "to", "dst", "destination")
_ID, _VALUE = ("id", "key", "name", "label"), ("value", "demand", "gbps", "traffic", "volume")


def read_node_link(data: bytes, origin: str) -> Graph:
    parsed = parse_document(decode(data, origin), origin, is_json=True)
    document = {key.strip().lower(): value for key, value in parsed.items()}
    about = document["graph"] if isinstance(document.get("graph"), dict) else {}
    if document.get("links") and document.get("edges"):
        raise InputError(f"{origin}, edges: the file also has links. Keep one of them.")
    key = "links" if document.get("links") or "edges" not in document else "edges"
    directed = document["directed"] if isinstance(document.get("directed"), bool) else None
    edges = [
        Edge(
            where,
            *_ends(each, where),
            {k: v for k, v in each.items() if k not in _SOURCE + _TARGET},
            directed,
        )
        for where, each in _objects(document.get(key), f"{origin}, {key}")
    ]
    nodes = _nodes(document.get("nodes"), f"{origin}, nodes", edges)
    demands = document.get("demands") or about.get("demands") or []
    return Graph(nodes, edges, list(_demands(demands, f"{origin}, demands")))


def _nodes(given: object, where: str, edges: list[Edge]) -> list[Node]:
    if isinstance(given, dict):
        given = [{**each, "id": name} if isinstance(each, dict) else name for name, each in given.items()]
    if isinstance(given, list):
        given = [each if isinstance(each, dict) else {"id": each} for each in given]
    listed = list(_objects(given, where))
    names = [next((_id(each[key]) for key in _ID if each.get(key) is not None), "") for _, each in listed]
    ends, positions = {end for edge in edges for end in (edge.source, edge.target)}, range(len(listed))
    # D3 names an end by its position in the list. Numbers are read so only where they cannot be ids.
    if not ends & set(names) and ends <= set(map(str, positions)):
        return [
            Node(place, str(at), {"name": names[at], **each}) for at, (place, each) in zip(positions, listed)
        ]
    return [Node(place, _id(_first(each, _ID, place)), each) for place, each in listed]


def _demands(given: object, where: str) -> Iterator[Demand]:
    """A list of demands, or a matrix as an object of objects from source to target."""
    if isinstance(given, dict) and all(isinstance(row, dict) for row in given.values()):
        for source, row in given.items():
            yield from (Demand(f"{where}, {quoted(source)}", source, *cell) for cell in row.items())
    else:
        for place, each in _objects(given, where):
            yield Demand(place, *_ends(each, place), _first(each, _VALUE, place))


def _objects(given: object, where: str) -> Iterator[tuple[str, Attributes]]:
    if not isinstance(given, list) or not all(isinstance(each, dict) for each in given):
        raise InputError(f"{where}: this is not a list of objects. Write it as [{{…}}, {{…}}].")
    for row, each in enumerate(given, start=1):
        # Once D3 has drawn a graph, each end of a link is the whole node.
        ends = {end: each[end].get("id") for end in ("source", "target") if isinstance(each.get(end), dict)}
        yield f"{where}, row {row}", flattened(each | ends)


def _ends(attributes: Attributes, where: str) -> tuple[str, str]:
    return _id(_first(attributes, _SOURCE, where)), _id(_first(attributes, _TARGET, where))


def _first(attributes: Attributes, keys: tuple[str, ...], where: str) -> object:
    for key in keys:
        if attributes.get(key) is not None:
            return attributes[key]
    raise InputError(f"{where}, {keys[0]}: it is missing. Add it.")


def _id(value: object) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
