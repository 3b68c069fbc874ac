"""Net2Plan's .n2p files. The first version has no layers, and numbers its nodes by their order."""

import re
from xml.etree.ElementTree import Element

from spectrum_planner.formats.topologies.graph import Demand, Edge, Graph, Node
from spectrum_planner.formats.topologies.xml_document import XmlDocument, parse_xml
from spectrum_planner.words import counted, quoted

_OPTICAL_LAYER = re.compile(r"(?i)wdm|optic|fib(?:er|re)|physical")
# Net2Plan's IP over WDM library adds two nodes that stand for "any origin" and "any destination".
_VIRTUAL_NODE_TAG = "TAGNODE_INDICATIONVIRTUAL"
_UNUSED = {"srg": "shared risk group", "multicastDemand": "multicast demand", "route": "route"}


def read_net2plan(data: bytes, origin: str) -> Graph:
    xml = parse_xml(data, origin)
    graph, virtual = Graph([], []), set()
    for position, node in enumerate([*xml.root.findall("node"), *xml.root.findall("physicalTopology/node")]):
        name = node.get("id", str(position))
        if any(tag.get("value", "").startswith(_VIRTUAL_NODE_TAG) for tag in node.iterfind("tag")):
            virtual.add(name)
        else:
            attributes = {"name": node.get("name"), "x": node.get("xCoord"), "y": node.get("yCoord")}
            graph.nodes.append(Node(xml.where(node), name, attributes))
    # The fibres are in the optical layer. The traffic may be there, or in a layer that it carries.
    layers = sorted(xml.root.findall("layer"), key=_preference) or [xml.root]
    fibre_layer = next((layer for layer in layers if _links(layer)), layers[0])
    traffic_layer = next((layer for layer in (fibre_layer, *layers) if _demands(layer)), fibre_layer)
    edges = [_edge(xml, link) for link in _links(fibre_layer)]
    demands = [_demand(xml, demand) for demand in _demands(traffic_layer)]
    graph.edges = [each for each in edges if virtual.isdisjoint((each.source, each.target))]
    graph.demands = [each for each in demands if virtual.isdisjoint((each.source, each.target))]
    graph.demand_unit = traffic_layer.get("demandTrafficUnitsName", "").strip()
    if len(layers) > 1:
        graph.notes.append(
            f"Of {len(layers)} layers, the links are those of {quoted(fibre_layer.get('name', ''))}, "
            f"and the demands those of {quoted(traffic_layer.get('name', ''))}."
        )
    counts = {noun: len(xml.root.findall(f".//{tag}")) for tag, noun in _UNUSED.items()}
    counts |= {"anycast node": len(virtual), "anycast demand": len(demands) - len(graph.demands)}
    unused = ["the links' capacities", *(counted(count, noun) for noun, count in counts.items() if count)]
    graph.notes.append(f"Not used: {', '.join(unused)}.")
    return graph


def _preference(layer: Element) -> tuple[bool, bool]:
    return not _OPTICAL_LAYER.search(layer.get("name", "")), layer.get("isDefaultLayer") != "true"


def _links(layer: Element) -> list[Element]:
    return [*layer.findall("link"), *layer.findall("physicalTopology/link")]


def _demands(layer: Element) -> list[Element]:
    return [*layer.findall("demand"), *layer.findall("demandSet/demandEntry")]


def _edge(xml: XmlDocument, link: Element) -> Edge:
    source, target = xml.value(link, "originNodeId"), xml.value(link, "destinationNodeId")
    length = {"lengthInKm": link.get("lengthInKm", link.get("linkLengthInKm"))}
    return Edge(xml.where(link), source, target, length, directed=True)


def _demand(xml: XmlDocument, demand: Element) -> Demand:
    source, target = xml.value(demand, "ingressNodeId"), xml.value(demand, "egressNodeId")
    value = xml.value(demand, "offeredTraffic", "offeredTrafficInErlangs")
    return Demand(xml.where(demand), source, target, value)
