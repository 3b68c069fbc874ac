import copy
import os
import random
import warnings
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import pytest

from spectrum_planner import InputError, load, solve
from spectrum_planner.formats.gnpy.importer import import_gnpy
from tests.support.gnpy import EQUIPMENT, MODE, equipment, network, service, written
from tests.support.table_forms import xlsx

TRIANGLE = network(("A", "B", 80), ("B", "C", 50), ("C", "A", 60))


def imported(cli, *services, **more):
    files = [
        "--services",
        written("s.json", {"path-request": services, **more}),
        "--equipment",
        written("e.json", EQUIPMENT),
    ]
    return cli("import-gnpy", written("n.json", TRIANGLE), *files, "--estimate", "-o", "out.toml")


def test_services_become_requests_and_pinned_ones_reserved_channels(cli):
    apart = [{"svec": {"request-id-number": ["free", "round"]}}]
    services = [
        service("free", "A", "B", 250),
        service("round", "A", "B", via=["roadm C"]),
        service("live", "B", "C", n=0, m=4),
    ]
    assert imported(cli, *services, synchronization=apart).code == 0
    scenario = load("out.toml")
    assert [(each.id, each.max_gbps, each.via) for each in scenario.requests] == [
        ("free", 250, None),
        ("round", 100, ("C",)),
    ]
    assert [(row.id, row.route, row.n, row.m) for row in scenario.reserved] == [("live", ("B", "C"), 0, 4)]
    assert [(mode.gbps, mode.slots) for mode in scenario.modes] == [(100, 4)]


def test_every_faulty_service_is_named(cli):
    ran = imported(cli, service("1", "A", "X"), service("2", "A", "B", via=["roadm Q"]))
    assert ran.code == 2 and not Path("out.toml").exists()
    assert "s.json, path-request, row 1, destination" in ran.err and 'no element "roadm Q"' in ran.err


def test_the_yang_form_and_metres(cli):
    yang = copy.deepcopy(TRIANGLE)
    for params in (element["params"] for element in yang["elements"] if "params" in element):
        params |= {"length": f"{params['length']}000.0", "length_units": "m", "con_in": [None]}
    cli("import-gnpy", written("n.json", {"gnpy-network-topology:topology": yang}), "-o", "out.json")
    assert sorted(link.km for link in load("out.json").links) == [50, 60, 80]


def test_the_workbook_joins_spans_through_amplifier_sites(cli):
    nodes = [["City", "Type"], ["A", "ROADM"], ["mid", "ILA"], ["B", "anything"]]
    links = [
        ["Node A", "Node Z", "Distance (km)", "Distance (km)"],
        ["A", "mid", 30, 35],
        ["B", "mid", None, None],
    ]
    Path("n.xlsx").write_bytes(
        xlsx(Nodes=[*[[]] * 4, *nodes], Links=[*[[]] * 3, ["", "", "east", "west"], *links])
    )
    assert (
        "row 7: the distance is blank, so it is 80 km" in cli("import-gnpy", "n.xlsx", "-o", "out.json").err
    )
    assert [(link.source, link.target, link.km) for link in load("out.json").links] == [("A", "B", 115)]


def slots_in(value):
    for key in list(value if isinstance(value, dict) else range(len(value))):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from slots_in(value[key])


@pytest.mark.parametrize("damaged", range(3))
def test_a_damaged_document_gives_a_result_or_a_clear_error(cli, damaged):
    rng, refused = random.Random(damaged), 0
    services = {"path-request": [service("1", "A", "B", via=["roadm C"]), service("2", "B", "C", n=0, m=4)]}
    for _ in range(150):
        documents = copy.deepcopy([TRIANGLE, services, EQUIPMENT])
        holder, key = rng.choice(list(slots_in(documents[damaged])))
        holder[key] = rng.choice([None, [None], [], {}, "", "x", -1, 0, 1e300, True, [1], "roadm A"])
        refused += 1
        with warnings.catch_warnings(action="ignore"), suppress(InputError):
            *files, equipment = (
                Path(written(f"{at}.json", document)) for at, document in enumerate(documents)
            )
            import_gnpy(*files, [equipment])
            refused -= 1
    assert refused


def test_an_edited_scenario_is_kept_when_it_is_imported_again(cli):
    Path("out.toml").write_text("# mine")
    assert "kept as out.toml.bak" in imported(cli).err
    assert Path("out.toml.bak").read_text() == "# mine" and load("out.toml").links


PARALLEL = network(("A", "B", 80), ("A", "B", 90), ("B", "C", 10), ("C", "A", 10))


def estimated(cli, document, *more):
    ran = cli("import-gnpy", written("n.json", document), *more, "--estimate", "-o", "out.json")
    assert ran.code == 0, ran.err
    return load("out.json")


def bundled(fibres, *services, library=EQUIPMENT):
    return {
        "gnpy-api:topology": fibres,
        "gnpy-api:service": {"path-request": services},
        "gnpy-api:equipment": library,
    }


@pytest.mark.parametrize(
    "uid", ["fibre 1 from A", "fibre 1 from B_(1/2)", "Edfa_booster_roadm A_to_fibre 1 from A"]
)
def test_a_hop_on_a_fibre_or_its_amplifier_tells_parallel_links_apart(cli, uid):
    assert estimated(cli, bundled(PARALLEL, service("1", "A", "B", via=[uid]))).requests[0].via == ("A-B-2",)


def test_excluded_hops_are_avoided(cli):
    asked = service("1", "A", "B", avoid=["roadm C", "fibre 0 from B"])
    assert solve(estimated(cli, bundled(PARALLEL, asked))).assignments[0].links == ("A-B-2",)


@pytest.mark.parametrize(
    ("outer", "names"),
    [
        (
            "gnpy-api:api",
            (
                "gnpy-network-topology:topology",
                "gnpy-path-computation:services",
                "gnpy-eqpt-config:equipment",
            ),
        ),
        ("gnpy-api:request", ("topology", "service", "equipment")),
    ],
)
def test_a_wrapped_request_gives_its_services_even_in_gbps(cli, outer, names):
    parts = bundled(TRIANGLE, service("1", "A", "B", path_bandwidth=100)).values()
    assert [each.max_gbps for each in estimated(cli, {outer: dict(zip(names, parts))}).requests] == [100]


def test_the_first_of_several_libraries_decides(cli):
    more = {
        "Transceiver": [
            {"type_variety": name, "mode": [MODE | {"bit_rate": 200e9}]} for name in ("Voyager", "U")
        ]
    }
    files = ["--equipment", written("e.json", EQUIPMENT), "--equipment", written("more.json", more)]
    assert [mode.gbps for mode in estimated(cli, TRIANGLE, *files).modes] == [100, 200]


def test_bands_come_from_the_amplifiers_and_the_transceivers(cli):
    library, fibres = equipment(), network(("A", "B", 80), ("B", "C", 80), ("C", "D", 80))
    ranges = {"L": (186.475e12, 190.525e12), "late": (191.4e12, 196.125e12)}
    library["Edfa"] += [
        {"type_variety": name, "f_min": low, "f_max": high} for name, (low, high) in ranges.items()
    ]
    library["Edfa"].append({"type_variety": "both", "amplifiers": ["amp", "L"]})
    for variety, uid in (("both", "fibre 0 from A"), ("late", "fibre 1 from B")):
        fibres["elements"].append({"uid": variety, "type": "Edfa", "type_variety": variety})
        onward = next(each for each in fibres["connections"] if each["from_node"] == uid)
        fibres["connections"].append({"from_node": uid, "to_node": variety})
        onward["from_node"] = variety
    scenario = estimated(cli, bundled(fibres, service("1", "B", "C"), library=library))
    assert [tuple(asdict(band).values()) for band in scenario.bands] == [
        ("L", 186.5, 190.5),
        ("C", 191.3, 196.1),
    ]
    assert [link.bands for link in scenario.links] == [None, ("C",), ("C",)] and scenario.modes[0].bands == (
        "C",
    )
    assert solve(scenario).assignments[0].blocks[0].center_thz == 191.45


def workbook(cli, nodes, links, path=None):
    asked = [
        [
            "route id",
            "Source",
            "Destination",
            "TRX type",
            "System: spacing",
            "routing: path",
            "routing: is loose?",
        ]
    ]
    asked.append(["1", "A", "B", "Voyager", 50, path, "no"])
    Path("n.xlsx").write_bytes(
        xlsx(
            Nodes=[["City", "Type"], *nodes], Links=[["Node A", "Node Z", "Distance"], *links], Service=asked
        )
    )
    return cli(
        "import-gnpy", "n.xlsx", "--equipment", written("e.json", EQUIPMENT), "--estimate", "-o", "out.json"
    )


@pytest.mark.parametrize("hop", ["X", "east edfa in X to B", "east edfa in A to X"])
def test_a_workbooks_hop_may_name_a_line_amplifier_and_a_note_is_skipped(cli, hop):
    links = [["A", "B", 80], ["A", "X", 70], ["X", "B", 70], [None, None, "ask about this"]]
    assert (
        "row 5: it names nothing"
        in workbook(cli, [["A", "ROADM"], ["B", "ROADM"], ["X", "ILA"]], links, hop).err
    )
    assert load("out.json").requests[0].via == ("A-B-2",)


@pytest.mark.parametrize(
    ("kind", "onward", "fault"),
    [
        (None, "C", '"B" is the end of a service, so its Type'),
        ("ROADM", "A", "rows 2 and 3 of sheet Links are the same link"),
    ],
)
def test_a_workbooks_fault_is_said_in_its_own_terms(cli, kind, onward, fault):
    ran = workbook(cli, [["A", "ROADM"], ["B", kind], ["C", "ROADM"]], [["A", "B", 80], ["B", onward, 80]])
    assert ran.code == 2 and fault in ran.err


@pytest.mark.skipif(os.name != "posix", reason="the stand-in is a shell script")
@pytest.mark.parametrize(
    ("script", "said"),
    [
        (None, "there is no such program"),
        ("echo broken; exit 3", "GNPy failed to measure n.json: broken"),
        ("sleep 60", "did not answer for 0.5 s"),
    ],
)
def test_a_missing_failing_or_hanging_gnpy_loses_nothing(cli, script, said):
    Path("out.toml").write_text("# mine")
    for name in ("gnpy-path-request", "python") if script else ():
        Path(name).write_text(f"#!/bin/sh\n{script}\n")
        Path(name).chmod(0o755)
    files = [written("n.json", TRIANGLE), "--equipment", written("e.json", EQUIPMENT)]
    ran = cli(
        "import-gnpy",
        *files,
        "--gnpy",
        "./gnpy-path-request",
        "--gnpy-timeout",
        0.5 if "sleep" in str(script) else 60,
        "-o",
        "out.toml",
    )
    assert ran.code == 2 and said in ran.err and Path("out.toml").read_text() == "# mine"


def test_without_gnpy_the_import_says_that_it_estimates(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    ran = cli("import-gnpy", written("n.json", bundled(TRIANGLE, service("1", "A", "B"))), "-o", "out.json")
    assert "rough estimate" in ran.err and load("out.json").modes[0].reach_km


def test_a_line_with_no_way_back_is_a_one_way_link(cli):
    one_way = network(("A", "B", 80))
    one_way["connections"] = [
        each for each in one_way["connections"] if "fibre 0 from B" not in each.values()
    ]
    cli("import-gnpy", written("n.json", one_way), "-o", "out.json")
    assert [(link.source, link.target, link.one_way) for link in load("out.json").links] == [("A", "B", True)]


def test_a_synchronization_becomes_a_diverse_group_that_avoids_its_pinned_members(cli):
    services = [service("one", "A", "B"), service("two", "A", "B"), service("lit", "B", "C", n=0, m=4)]
    groups = [
        {"svec": {"request-id-number": ["one", "two"], "disjointness": "link"}},
        {"svec": {"request-id-number": ["one", "lit", "ghost"], "disjointness": "node link"}},
    ]
    assert 'which are no services: "ghost"' in imported(cli, *services, synchronization=groups).err
    scenario = load("out.toml")
    assert [(each.diverse, each.avoid) for each in scenario.requests] == [
        (("synchronization 1",), ("B-C",)),
        (("synchronization 1",), None),
    ]
    assert [each.route for each in solve(scenario).assignments] == [("A", "B"), ("A", "C", "B")]
