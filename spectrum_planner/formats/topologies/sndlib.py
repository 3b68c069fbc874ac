"""SNDlib's networks, in its native text and in its XML. Its links may be arcs, and the file does not say."""

import re
from collections import defaultdict
from collections.abc import Iterator

from spectrum_planner.errors import Faults, InputError
from spectrum_planner.formats.text import decode
from spectrum_planner.formats.topologies.graph import Demand, Edge, Graph, Node
from spectrum_planner.formats.topologies.xml_document import parse_xml
from spectrum_planner.words import quoted

_ENDS = r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)"
# The pattern of a line in each section, and an example of one.
_LINES = {
    "NODES": (r"([^\s()]+)(?:\s*\(\s*(?:([^\s()]+?),?\s+([^\s()]+)\s*)?\))?", "Bonn ( 7.10 50.73 )"),
    "LINKS": (rf"{_ENDS}[^()]*(?:\([^()]*\))?", "L1 ( Bonn Kiel ) 0 0 0 0 ( )"),
    "DEMANDS": (rf"{_ENDS}\s*\S+\s+([\d.,eE+-]+)(?:\s+(\S+))?", "D1 ( Bonn Kiel ) 1 40 UNLIMITED"),
}
_COORDINATES = {"geographical": "degrees", "pixel": "pixels"}
_UNUSED_COSTS = "Not used: the links' capacities, modules and costs."
_UNUSED_PATHS = "Not used: the demands' admissible paths and limits on hops. Add route or max_hops for those."


def read_native(data: bytes, origin: str) -> Graph:
    sections, faults = defaultdict[str, list[str]](list), Faults()
    graph, limits_paths = Graph([], [], notes=[_UNUSED_COSTS]), False
    for section, row, line in _section_lines(decode(data, origin), origin):
        where = f"{origin}, row {row}"
        if section not in _LINES:
            sections[section].append(line)
        elif not (found := re.fullmatch(_LINES[section][0], line)):
            faults.add(
                origin, f"{quoted(line)} is no line of {section}. Write it as {_LINES[section][1]}.", row
            )
        elif section == "NODES":
            graph.nodes.append(Node(where, found[1], {"x": found[2], "y": found[3]}))
        elif section == "LINKS":
            graph.edges.append(Edge(where, found[2], found[3], {"id": found[1]}, directed=True))
        else:
            graph.demands.append(Demand(where, found[2], found[3], found[4]))
            limits_paths |= (found[5] or "UNLIMITED").upper() != "UNLIMITED"
    faults.raise_if_any()
    if unit := re.search(r"(?im)^unit\s*=[ \t]*(\S+)", "\n".join(sections["META"])):
        graph.demand_unit = unit[1]
    if limits_paths or sections["ADMISSIBLE_PATHS"]:
        graph.notes.append(_UNUSED_PATHS)
    return graph


def _section_lines(text: str, origin: str) -> Iterator[tuple[str, int, str]]:
    """The section, row and text of each line that is inside a section, without comments."""
    section, depth = "", 0
    for row, whole in enumerate(text.split("\n"), start=1):
        line = re.sub(r"(?:^|\s)#.*", "", whole).strip()
        if not line or line.startswith("?"):
            continue
        if not section:
            if not (opening := re.fullmatch(r"(\w+)\s*\((.*)", line)):
                raise InputError(
                    f"{origin}, row {row}: {quoted(line)} is outside every section. Move it, or start it with #."
                )
            section, line, depth = opening[1].upper(), opening[2].strip(), 0
            if section not in (*_LINES, "META", "ADMISSIBLE_PATHS"):
                raise InputError(
                    f"{origin}, row {row}: a network has no section {quoted(opening[1])}. "
                    "Check the brackets above it, and that this is SNDlib's network file."
                )
        # Only admissible paths have brackets that span lines.
        depth = depth * (section == "ADMISSIBLE_PATHS") + line.count("(") - line.count(")")
        closes = depth < 0 and line.endswith(")")
        if content := line[:-1].strip() if closes else line:
            yield section, row, content
        if closes:
            section = ""
    if section:
        raise InputError(f"{origin}: the section {section} is never closed. Check that the file is whole.")


def read_xml(data: bytes, origin: str) -> Graph:
    xml = parse_xml(data, origin)
    graph = Graph([], [], demand_unit=xml.root.findtext("{*}meta/{*}unit", "").strip(), notes=[_UNUSED_COSTS])
    for nodes in xml.root.iterfind(".//{*}nodes"):
        graph.coordinates = _COORDINATES.get(nodes.get("coordinatesType", ""))
        for node in nodes.iterfind("{*}node"):
            place = {axis: node.findtext(f"{{*}}coordinates/{{*}}{axis}") for axis in "xy"}
            graph.nodes.append(Node(xml.where(node), xml.value(node, "id"), place))
    for link in xml.root.iterfind(".//{*}links/{*}link"):
        source, target = xml.value(link, "source"), xml.value(link, "target")
        graph.edges.append(Edge(xml.where(link), source, target, {"id": link.get("id")}, directed=True))
    for demand in xml.root.iterfind(".//{*}demands/{*}demand"):
        source, target, value = (xml.value(demand, name) for name in ("source", "target", "demandValue"))
        graph.demands.append(Demand(xml.where(demand), source, target, value))
    if any(xml.root.findall(f".//{{*}}{name}") for name in ("admissiblePath", "maxPathLength")):
        graph.notes.append(_UNUSED_PATHS)
    return graph
