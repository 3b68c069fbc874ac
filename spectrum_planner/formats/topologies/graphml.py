"""GraphML, with the labels and positions of yEd."""

from xml.etree.ElementTree import Element, SubElement, tostring

import networkx as nx

from spectrum_planner.errors import InputError
from spectrum_planner.formats.topologies.graph import Attributes, Edge, Graph, Node
from spectrum_planner.formats.topologies.xml_document import XmlDocument, parse_xml
from spectrum_planner.words import counted, quoted

_NAMESPACE = "{http://graphml.graphdrawing.org/xmlns}"
_DIRECTED = {"directed": True, "true": True, "1": True, "undirected": False, "false": False, "0": False}


def read_graphml(data: bytes, origin: str) -> Graph:
    xml = parse_xml(data, origin)
    if not (graphs := xml.root.findall("{*}graph")):
        raise InputError(f"{origin}: it has no <graph>. Check that it is the right file.")
    nodes, edges = graphs[0].findall(".//{*}node"), graphs[0].findall(".//{*}edge")
    attributes, graph = _attributes(xml, {"node": nodes, "edge": edges}), Graph([], [])
    for edge in edges:
        source, target = xml.value(edge, "source"), xml.value(edge, "target")
        directed = _DIRECTED.get(edge.get("directed") or graphs[0].get("edgedefault", ""))
        graph.edges.append(
            Edge(xml.where(edge), source, target, {"id": edge.get("id"), **attributes[edge]}, directed)
        )
    linked = {end for edge in graph.edges for end in (edge.source, edge.target)}
    for node in nodes:
        # A node that holds a graph is a box drawn round some sites.
        if (name := xml.value(node, "id")) in linked or node.find("{*}graph") is None:
            graph.nodes.append(Node(xml.where(node), name, attributes[node]))
    if len(graphs) > 1:
        graph.notes.append(f"The file has {len(graphs)} graphs, and only the first is read.")
    if hyperedges := graphs[0].findall(".//{*}hyperedge"):
        graph.notes.append(f"Not used: {counted(len(hyperedges), 'hyperedge')}, since a link has two ends.")
    return graph


def _attributes(xml: XmlDocument, elements: dict[str, list[Element]]) -> dict[Element, Attributes]:
    """The data of each node and edge, as text.

    networkx decodes it. Given the file itself, it would merge edges of one id, invent missing nodes and refuse
    mixed directions, so it is given each element as a node of its own.
    """
    document, keys = Element(f"{_NAMESPACE}graphml"), set()
    defaults: dict[str, dict[str, object]] = {kind: {} for kind in elements}
    for key in xml.root.iterfind("{*}key"):
        keys.add(key_id := xml.value(key, "id"))
        name = key.get("attr.name", key_id)
        SubElement(document, f"{_NAMESPACE}key", {"id": key_id, "attr.name": name, "attr.type": "string"})
        for kind in elements:
            if key.get("for", "all") in (kind, "all") and (default := key.findtext("{*}default")):
                defaults[kind][name] = default
    flat = SubElement(document, f"{_NAMESPACE}graph")
    listed = [(kind, element) for kind, each in elements.items() for element in each]
    for position, (_, element) in enumerate(listed):
        node = SubElement(flat, f"{_NAMESPACE}node", id=str(position))
        for data in element.iterfind("{*}data"):
            if (key_id := xml.value(data, "key")) not in keys:
                raise InputError(f"{xml.where(data)}, key: no key {quoted(key_id)}. Declare it in a <key>.")
            data.tag = f"{_NAMESPACE}data"
            node.append(data)
    try:
        decoded = nx.parse_graphml(tostring(document, encoding="unicode"), node_type=int).nodes
    except TypeError:  # An attribute has the name of an argument of networkx.
        raise InputError(f"{xml.origin}: an attr.name, such as self, cannot be read. Rename it.") from None
    return {element: defaults[kind] | decoded[position] for position, (kind, element) in enumerate(listed)}
