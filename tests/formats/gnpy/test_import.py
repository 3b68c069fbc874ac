import copy
import random
import warnings
from contextlib import suppress
from pathlib import Path

import pytest

from spectrum_planner import InputError, load
from spectrum_planner.formats.gnpy.importer import import_gnpy
from tests.support.gnpy import EQUIPMENT, network, service, written
from tests.support.table_forms import xlsx

TRIANGLE = network(("A", "B", 80), ("B", "C", 50), ("C", "A", 60))


def imported(cli, *services, **more):
    files = [
        "--services",
        written("s.json", {"path-request": services, **more}),
        "--equipment",
        written("e.json", EQUIPMENT),
    ]
    return cli("import-gnpy", written("n.json", TRIANGLE), *files, "-o", "out.toml")


def test_services_become_requests_and_pinned_ones_reserved_channels(cli):
    apart = [{"svec": {"request-id-number": ["free", "round"]}}]
    services = [
        service("free", "A", "B", 250),
        service("round", "A", "B", via=["roadm C"]),
        service("live", "B", "C", n=0, m=4),
    ]
    assert (
        'disjointness is not carried over, so these may share links: "free and round"'
        in imported(cli, *services, synchronization=apart).err
    )
    scenario = load("out.toml")
    assert [(each.id, each.max_gbps, each.route) for each in scenario.requests] == [
        ("free", 250, None),
        ("round", 100, ("A", "C", "B")),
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
            import_gnpy(*(Path(written(f"{at}.json", document)) for at, document in enumerate(documents)))
            refused -= 1
    assert refused


def test_an_edited_scenario_is_kept_when_it_is_imported_again(cli):
    Path("out.toml").write_text("# mine")
    assert "kept as out.toml.bak" in imported(cli).err
    assert Path("out.toml.bak").read_text() == "# mine" and load("out.toml").links
