"""A network file of another tool as a scenario, with a note of everything that was guessed or left out."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError
from spectrum_planner.formats.table_file import open_table
from spectrum_planner.formats.topologies import recognition, sndlib
from spectrum_planner.formats.topologies.coordinates import positions
from spectrum_planner.formats.topologies.demands import request_rows, unservable_notes
from spectrum_planner.formats.topologies.gml import read_gml
from spectrum_planner.formats.topologies.graph import Demand, Edge, Graph, Node
from spectrum_planner.formats.topologies.graphml import read_graphml
from spectrum_planner.formats.topologies.lengths import edge_lengths
from spectrum_planner.formats.topologies.net2plan import read_net2plan
from spectrum_planner.formats.topologies.node_link import read_node_link
from spectrum_planner.model.documents import Document
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.checking import checked_contents
from spectrum_planner.scenario.scenario import Scenario, scenario_of
from spectrum_planner.tables.values import cells
from spectrum_planner.words import (
    as_known,
    counted,
    listed,
    name_key,
    printable,
    quoted,
    shorten,
    suggestion,
    tidy,
)

Join = TypeVar("Join", Edge, Demand)

_READERS: dict[str, Callable[[bytes, str], Graph]] = {
    recognition.SNDLIB: sndlib.read_native,
    recognition.SNDLIB_XML: sndlib.read_xml,
    recognition.GML: read_gml,
    recognition.GRAPHML: read_graphml,
    recognition.NODE_LINK: read_node_link,
    recognition.NET2PLAN: read_net2plan,
}
_STARTER_MODES = Path(__file__).parents[2] / "starter" / "modes.csv"
_NOMINAL_KM = 100
_LONGEST_NAME = 200  # A link's id holds two names.


@dataclass(frozen=True)
class ImportOptions:
    """What the user says of a file. Whatever is None is guessed."""

    fibre_factor: float = 1
    gbps_per_unit: float = 1
    coordinates: str | None = None
    length_key: str | None = None
    length_unit: str | None = None


def import_topology(
    data: bytes, path: Path, file_format: str, options: ImportOptions
) -> tuple[Scenario, list[str]]:
    """The checked scenario of a file in one of the formats of `recognition`, and the notes for the user."""
    origin, notes = str(path), list[str]()
    graph = _READERS[file_format](data, origin)
    ids = {node.id for node in graph.nodes}
    graph.edges = [_with_known_ends(edge, ids) for edge in graph.edges]
    graph.demands = [_with_known_ends(demand, ids) for demand in graph.demands]
    _check_references(graph, origin)

    names = _site_names(graph.nodes, notes)
    edges = [edge for edge in graph.edges if edge.source != edge.target]
    if loops := [names[edge.source] for edge in graph.edges if edge.source == edge.target]:
        notes.append(f"Left out: {counted(len(loops), 'edge')} from a site to itself, at {listed(loops, 3)}.")
    if not edges:
        raise InputError(f"{origin}: no link joins two sites. Give a file that holds the network's links.")
    placed = positions(graph.nodes, options.coordinates or graph.coordinates, notes)
    lengths = edge_lengths(
        edges, placed, options.fibre_factor, options.length_key, options.length_unit, notes
    )
    links = _link_rows(edges, lengths, names, notes)
    linked = {link[end] for link in links for end in ("source", "target")}
    if alone := [name for name in names.values() if name not in linked]:
        notes.append(f"No link reaches {counted(len(alone), 'site')}: {listed(alone, 3)}.")
    requests = request_rows(graph, names, options.gbps_per_unit, notes)
    if None in lengths and requests:
        links = [link | {"km": _NOMINAL_KM} for link in links]
        notes.append(
            f"The file tells no lengths, and the modes need them, so every link is given {_NOMINAL_KM} km."
        )
    elif None in lengths:
        notes.append("The file tells no lengths. Give each link its km before you add requests in Gb/s.")
    keys = {
        "name": printable(path.stem),
        "sites": [{"name": names[key], **(placed[key]._asdict() if key in placed else {})} for key in names],
        "links": links,
        "requests": requests,
        "modes": open_table(_STARTER_MODES, schemas.MODES),
    }
    scenario = scenario_of(checked_contents(keys, origin, Faults(), [path]))
    notes.append("The band is the C band, and the modes are illustrative. Replace them with your own.")
    return scenario, [*notes, *graph.notes, *unservable_notes(scenario)]


def _with_known_ends(join: Join, ids: set[str]) -> Join:
    """An edge or a demand with its ends in the Unicode form that the nodes' ids have."""
    if join.source in ids and join.target in ids:
        return join
    return replace(join, source=as_known(join.source, ids), target=as_known(join.target, ids))


def _check_references(graph: Graph, origin: str) -> None:
    # A link may be listed as two arcs, and has two ends.
    if max(len(graph.edges), len(graph.nodes)) > 2 * limits.LINKS:
        raise InputError(f"{origin}: over the limit of {limits.LINKS:,} links. Split it into smaller parts.")
    faults, known, reported = Faults(), set[str](), set[str]()
    for node in graph.nodes:
        if node.id in known:
            faults.add(node.where, f"{quoted(node.id)} is used twice. Make it unique.", column="id")
        known.add(node.id)
    joins: list[Edge | Demand] = [*graph.edges, *graph.demands]
    for each in joins:
        for column, end in (("source", each.source), ("target", each.target)):
            if end not in known and end not in reported:
                reported.add(end)
                faults.add(
                    each.where, f"no node {quoted(end)}. {suggestion(end, sorted(known))}", column=column
                )
    faults.raise_if_any()


def _site_names(nodes: Sequence[Node], notes: list[str]) -> dict[str, str]:
    """A distinct name for each node, by its id: its label, with the id added where labels repeat."""
    labels = {}
    for node in nodes:
        given = {key.lower(): value for key, value in node.attributes.items()}
        choices = map(_as_name, (given.get("label"), given.get("name"), node.id))
        labels[node.id] = next(filter(None, choices), "node")
    uses = Counter(map(name_key, labels.values()))
    names, taken = dict(labels), set(uses)
    for key, label in labels.items():
        if uses[name_key(label)] > 1:
            name, copy = f"{label} ({_as_name(key)})", 1
            while name_key(name) in taken:
                copy += 1
                name = f"{label} ({_as_name(key)}, {copy})"
            taken.add(name_key(name))
            names[key] = name
    if renamed := [names[key] for key in names if names[key] != labels[key]]:
        notes.append(f"Labels repeat, so {len(renamed):,} sites have their id added: {listed(renamed, 3)}.")
    return names


def _as_name(value: object) -> str:
    """A value as the name of a site or link, or "" if it cannot be one."""
    try:
        return cells.text(shorten(" ".join(tidy(printable(cells.text(value))).split()), _LONGEST_NAME))
    except cells.CellError:
        return ""


def _link_rows(
    edges: Sequence[Edge], lengths: Sequence[float | None], names: Mapping[str, str], notes: list[str]
) -> list[Document]:
    """A link for each edge, or for each pair of opposite arcs. That is as long as the longer arc."""
    counts = Counter((edge.source, edge.target) for edge in edges)
    all_opposed = len(counts) > 2 and all(counts[ends[::-1]] == count for ends, count in counts.items())
    unpaired: dict[tuple[str, str], list[Document]] = defaultdict(list)
    rows: list[Document] = []
    for edge, length in zip(edges, lengths):
        km = None if length is None else round(length, 3)
        is_arc = all_opposed if edge.directed is None else edge.directed
        if is_arc and (opposite := unpaired[edge.target, edge.source]):
            row = min(opposite, key=lambda each: abs((each["km"] or 0) - (km or 0)))
            opposite[:] = [each for each in opposite if each is not row]
            row["km"] = None if km is None else max(km, row["km"])
        else:
            ends = {"source": names[edge.source], "target": names[edge.target]}
            rows.append({**ends, "km": km, "id": _as_name(edge.attributes.get("id"))})
            unpaired[edge.source, edge.target] += rows[-1:] * is_arc
    if pairs := len(edges) - len(rows):
        notes.append(
            f"Opposite arcs are one link, so {counted(2 * pairs, 'arc')} became {counted(pairs, 'link')}."
        )
    if single := sum(map(len, unpaired.values())):
        notes.append(
            f"Every link is a fibre pair, also the {single:,} that the file lists in one direction only."
        )
    if parallel := len(rows) - len({frozenset((row["source"], row["target"])) for row in rows}):
        notes.append(f"Kept: {counted(parallel, 'link')} in parallel with another.")
    # Rules name sites and links alike, so the file's ids are kept only if they tell all of those apart.
    ids = {name_key(row["id"]) for row in rows} - {"", *map(name_key, names.values())}
    return rows if len(ids) == len(rows) else [row | {"id": None} for row in rows]
