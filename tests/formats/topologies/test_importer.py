import json
from pathlib import Path

import pytest

from spectrum_planner import InputError, load
from spectrum_planner.cli.app import run
from spectrum_planner.formats.topologies.importer import ImportOptions, import_topology
from spectrum_planner.formats.topologies.recognition import topology_format
from tests.support.gnpy import network, written

DEGREE_KM = 111.195

SNDLIB = """?SNDlib native format; type: network; version: 1.0
META (
  unit = MBITPERSEC
)
NODES (
  Añe ( 10.5 0.0 )  # On the equator.
  B ( 11.5 0.0 )
  C ( 13.5 0.0 )
)
LINKS (
  L1 ( Añe B ) 0.00 0.00 0.00 0.00 ( 40.00 3.00 )
  L2 ( B Añe ) 0.00 0.00 0.00 0.00 ( )
  L3 ( B C ) 0.00 0.00 0.00 0.00 ( )
)
DEMANDS (
  D1 ( Añe C ) 1 40.00 UNLIMITED
  D2 ( C Añe ) 1 70.00 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P1 ( L1 L3 )
  )
)"""
SNDLIB_XML = """<network xmlns="http://sndlib.zib.de/network"><networkStructure>
<nodes coordinatesType="geographical">
<node id="Añe"><coordinates><x>10.5</x><y>0</y></coordinates></node>
<node id="B"><coordinates><x>11.5</x><y>0</y></coordinates></node>
<node id="C"><coordinates><x>13.5</x><y>0</y></coordinates></node></nodes><links>
<link id="L1"><source>Añe</source><target>B</target></link>
<link id="L2"><source>B</source><target>C</target></link></links></networkStructure><demands>
<demand id="D1"><source>Añe</source><target>C</target><demandValue> 70.0 </demandValue></demand>
</demands></network>"""
GML = """Creator "a test"
graph [ # One " in a comment.
  node [ id 0 label "A&#241;e" Longitude 10.5 Latitude 0 note "on
two rows" ]
  node [ id 1 label B Longitude 115e-1 Latitude 0 site-type "hut" ]
  node [ id 2 label "C" Longitude 13.5 Latitude 6.1e-17 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 2 ]
]"""
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
<key id="x" for="node" attr.name="lon" attr.type="int"/><key id="g" for="node" yfiles.type="nodegraphics"/>
<key id="lat" for="node"><default>0</default></key><graph edgedefault="undirected">
<node id="n0"><data key="x">10.5</data>
  <data key="g"><y:ShapeNode><y:NodeLabel>Añe</y:NodeLabel></y:ShapeNode></data></node>
<node id="box"><graph><node id="B"><data key="x">11.5</data></node></graph></node>
<node id="C"><data key="x">13.5</data></node>
<edge source="n0" target="B"/><edge source="B" target="C" directed="true"/><edge source="C" target="B" directed="true"/>
</graph></graphml>"""
NODE_LINK = """{"graph": {"demands": {"0": {"2": 70}}}, "nodes": [{"id": 0, "name": "Añe", "pos": [10.5, 0]},
{"id": 1, "name": "B", "pos": [11.5, 0]}, {"id": 2, "name": "C", "pos": [13.5, 0]}],
"edges": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}"""
NET2PLAN = """<network version="6"><node id="2" name="Añe"/><node id="3" name="B"/><node id="4" name="C"/>
<node id="5" name="ANY"><tag value="TAGNODE_INDICATIONVIRTUALORIGINNODE"/></node>
<layer name="IP" isDefaultLayer="true"><link originNodeId="2" destinationNodeId="4" lengthInKm="1"/>
<demand ingressNodeId="2" egressNodeId="4" offeredTraffic="70.0"/></layer>
<layer name="WDM"><link originNodeId="2" destinationNodeId="3" lengthInKm="100"/>
<link originNodeId="3" destinationNodeId="2" lengthInKm="111.195"/>
<link originNodeId="3" destinationNodeId="4" lengthInKm="222.39"/></layer></network>"""
FIRST_NET2PLAN = """<network><physicalTopology><node name="Añe"/><node name="B"/><node name="C"/>
<link originNodeId="0" destinationNodeId="1" linkLengthInKm="111.195"/>
<link originNodeId="1" destinationNodeId="2" linkLengthInKm="222.39"/></physicalTopology>
<demandSet><demandEntry ingressNodeId="0" egressNodeId="2" offeredTrafficInErlangs="70"/></demandSet></network>"""
SAMPLES = [SNDLIB, SNDLIB_XML, GML, GRAPHML, NODE_LINK, NET2PLAN, FIRST_NET2PLAN]


def imported(text, encoding="utf-8", **options):
    data = text.encode(encoding)
    scenario, notes = import_topology(data, Path("net"), topology_format(data), ImportOptions(**options))
    return scenario, "\n".join(notes)


def node_link(edges, nodes="ABC", **more):
    """Each edge is its two ends, or those and its attributes."""
    rows = [(each, {}) if isinstance(each, str) else each for each in edges]
    links = [{"source": ends[0], "target": ends[1], **own} for ends, own in rows]
    listed = [{"id": name, **(nodes[name] if isinstance(nodes, dict) else {})} for name in nodes]
    return json.dumps({"nodes": listed, "links": links, **more})


def on_equator(*longitudes):
    return {name: {} if x is None else {"lon": x, "lat": 0} for name, x in zip("ABCDEF", longitudes)}


def lengths(text, **options):
    return [link.km for link in imported(text, **options)[0].links]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("sample", range(len(SAMPLES)))
def test_every_format_gives_the_same_network(sample, encoding):
    scenario, _ = imported(SAMPLES[sample].replace("\n", "\r\n"), encoding)
    assert [site.name for site in scenario.sites] == ["Añe", "B", "C"]
    links = [(link.source, link.target, link.km) for link in scenario.links]
    assert links == [("Añe", "B", DEGREE_KM), ("B", "C", 2 * DEGREE_KM)]
    asked = [(each.id, each.min_gbps, each.max_gbps) for each in scenario.requests]
    assert asked == ([] if SAMPLES[sample] in (GML, GRAPHML) else [("Añe-C", 70, 70)])


def test_an_end_finds_its_node_in_either_unicode_form():
    scenario, _ = imported(SNDLIB.replace("Añe", "An\u0303e", 1))
    assert (len(scenario.links), len(scenario.requests)) == (2, 1)


def test_xml_is_read_in_the_encoding_that_it_declares():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>' + SNDLIB_XML.replace("Añe", "Łódź")
    assert imported(text, "iso-8859-2")[0].sites[0].name == "Łódź"


@pytest.mark.filterwarnings("ignore:.*listed in both directions")
@pytest.mark.parametrize(
    ("edges", "directed", "links"),
    [
        (["AB", "BA", "AB", "BC"], True, 3),
        (["AB", "BA", "BC", "CB"], False, 4),
        (["AB", "BA", "BC", "CB"], None, 2),
        (["AB", "BA", "BC"], None, 3),
        (["AB", "AA", "BC"], False, 2),
    ],
)
def test_opposite_arcs_are_one_link_and_parallel_edges_stay(edges, directed, links):
    assert len(lengths(node_link(edges, directed=directed))) == links


def test_parallel_edges_stay_though_undeclared_or_of_one_key():
    gml = "graph [ node [ id 1 ] node [ id 2 ] " + "edge [ source 1 target 2 key 0 ] " * 2 + "]"
    graphml = '<graphml><graph><node id="a"/><node id="b"/>' + '<edge id="e" source="a" target="b"/>' * 2
    assert len(lengths(gml)) == len(lengths(graphml + "</graph></graphml>")) == 2


def test_parallel_arcs_are_paired_by_length():
    arcs = [("AB", {"km": 10}), ("AB", {"km": 50}), ("BA", {"km": 51}), ("BA", {"km": 9})]
    assert lengths(node_link(arcs, directed=True)) == [10, 51]


@pytest.mark.parametrize(
    ("attributes", "nodes", "options", "km"),
    [
        ({"dist": 130}, on_equator(1, 2), {"fibre_factor": 2}, 130),
        ({}, on_equator(1, 2), {"fibre_factor": 2}, 2 * DEGREE_KM),
        ({}, on_equator(179.5, -179.5), {}, DEGREE_KM),
        ({"length": 0}, on_equator(1, 2), {}, DEGREE_KM),
        ({"length": 1300}, on_equator(1, 1.01), {}, 1.3),
        ({"length": 130_000}, "AB", {}, 130),
        ({"length": 1300}, "AB", {"length_unit": "m"}, 1.3),
        ({"Length (m)": 1300}, "AB", {}, 1.3),
        ({"length": "1300 m"}, "AB", {}, 1.3),
        ({"length": 1300, "length_units": "m"}, "AB", {}, 1.3),
        ({"miles": 100}, "AB", {}, 160.934),
        ({"weight": 7}, "AB", {}, None),
        ({"weight": 7}, "AB", {"length_key": "weight"}, 7),
        ({}, {"A": {"x": 120, "y": 300}, "B": {"x": 10, "y": 20}}, {}, None),
        ({}, {"A": {"pos": [0.1, 0]}, "B": {"pos": [-0.9, 0]}}, {}, None),
        ({}, {"A": {"pos": "0.1,0"}, "B": {"pos": "-0.9,0"}}, {"coordinates": "degrees"}, DEGREE_KM),
        ({}, {name: {"x": 7 * x, "y": 3} for x, name in enumerate("ABCDE")}, {}, None),
    ],
)
def test_a_length_is_the_files_own_or_the_great_circle(attributes, nodes, options, km):
    assert lengths(node_link([("AB", attributes)], nodes), **options) == [km]


def test_a_missing_length_is_estimated_and_said_to_be():
    scenario, notes = imported(node_link(["AB", "BC", "CD", "DE"], on_equator(1, None, 5, 6, None)))
    assert [round(link.km / DEGREE_KM, 3) for link in scenario.links] == [2, 2, 1, 1]
    assert "For 2 edges, the length is an estimate" in notes and "length of 1 edge, so the median" in notes


def test_demands_with_no_lengths_get_a_nominal_one():
    scenario, notes = imported(node_link(["AB"], demands={"A": {"B": 5, "C": 5}}))
    assert scenario.links[0].km == 100 and "every link is given 100 km" in notes
    assert 'No link reaches 1 site: "C"' in notes and "1 request cannot be served, since no route" in notes


def test_repeated_and_unusable_labels_become_distinct_names():
    labels = ["Hub", "hub", "Hub (A)", "", "#N/A", "two\nrows"]
    scenario, _ = imported(node_link(["AB"], {key: {"label": each} for key, each in zip("ABCDEF", labels)}))
    assert [site.name for site in scenario.sites] == [
        "Hub (A, 2)",
        "hub (B)",
        "Hub (A)",
        "D",
        "E",
        "two rows",
    ]


def test_d3_names_an_end_by_its_position():
    link = imported('{"nodes": [{"name": "P"}, {"name": "Q"}], "links": [{"source": 1, "target": 0}]}')[
        0
    ].links[0]
    assert (link.source, link.target) == ("Q", "P")


def test_demands_add_up_in_a_direction_and_the_busier_direction_counts():
    sizes = [("A", "B", 4), ("A", "B", 3), ("B", "A", 5), ("A", "A", 9), ("B", "C", 0)]
    demands = [{"source": one, "target": other, "value": size} for one, other, size in sizes]
    scenario, notes = imported(node_link(["AB", "BC"], demands=demands), gbps_per_unit=0.1)
    assert [(each.id, each.max_gbps) for each in scenario.requests] == [("A-B", 0.7)]
    assert "Left out: 2 demands" in notes


def test_a_stated_unit_of_demand_and_unused_paths_are_pointed_out():
    notes = imported(SNDLIB)[1]
    assert "add --gbps-per-unit 0.001" in notes and "admissible paths" in notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SNDLIB.replace("( B C )", "( B Cc )"), 'row 13, target: no node "Cc". Did you mean "C"'),
        (SNDLIB.replace("1 70.00", "1 -70"), "row 17, value: -70 is too small"),
        (SNDLIB.replace("1 70.00", "1"), "row 17: .* is no line of DEMANDS"),
        (SNDLIB[: SNDLIB.index("  L3")], "LINKS is never closed"),
        (SNDLIB_XML.replace("<target>B</target>", ""), "row 6, target: it is missing"),
        (SNDLIB_XML[:-5], "row 9, column .*not valid XML"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]>' + GRAPHML, "row 1: it declares an XML entity"),
        ('<!DOCTYPE graphml [<!ENTITY a SYSTEM "beside.txt">]>' + GRAPHML, "it declares an XML entity"),
        ("<graphml>" + "<a>" * 50, "nested over"),
        (GRAPHML.replace('id="C"', 'id="B"'), 'row 7, id: "B" is used twice'),
        (GRAPHML.replace('key="g"', 'key="h"'), 'row 5, key: no key "h"'),
        (GML[:-1], "row 9: not valid GML"),
        (GML.replace("target 2", "target 9"), "edge 2 has undefined target 9"),
        (GML.replace("13.5", '"east"'), 'node "2", Longitude: "east" is not a number'),
        ("graph [ node 5 ]", "not valid GML"),
        (node_link([("AB", {"km": -1})]), "links, row 1, km: -1 is too small"),
        (node_link(["AA"]), "no link joins two sites"),
        ('{"nodes": 3, "links": []}', "nodes: this is not a list of objects"),
    ],
    ids=lambda value: value[-25:],
)
def test_bad_input_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        imported(text)


def test_a_gnpy_network_is_handed_on(cli):
    assert (
        "handed on to import-gnpy"
        in cli("import", written("n.json", network(("A", "B", 80))), "-o", "s.json").out
    )
    assert load("s.json").gnpy["sites"]["A"] == {"roadm": "roadm A", "transceiver": "trx A"}


def test_the_command_writes_a_scenario_and_says_what_it_guessed(tmp_path, capsys):
    (file := tmp_path / "misnamed.json").write_text(SNDLIB, encoding="utf-8")
    flags = ["-o", str(tmp_path / "out.toml"), "--fibre-factor", "2", "--gbps-per-unit", "10"]
    assert run(["import", str(file), *flags]) == 0
    scenario = load(tmp_path / "out.toml")
    assert (scenario.links[0].km, scenario.requests[0].max_gbps) == (2 * DEGREE_KM, 700)
    assert "great circle times 2" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ('line = ["A", "B"]', [], "this is no network"),
        ("", [], "the file is empty"),
        (NODE_LINK[:-1], [], "not valid JSON"),
        (GML, ["--fibre-factor", "nan"], "--fibre-factor"),
        (GML, ["--length-key", "km"], 'no edge has "km"'),
    ],
    ids=range(5),
)
def test_the_command_writes_nothing_on_bad_input(tmp_path, capsys, text, flags, message):
    (file := tmp_path / "network").write_text(text, encoding="utf-8")
    assert run(["import", str(file), "-o", str(tmp_path / "out.toml"), *flags]) == 2
    assert message in capsys.readouterr().err and list(tmp_path.iterdir()) == [file]
