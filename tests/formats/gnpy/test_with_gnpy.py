"""Against the real GNPy, and the examples that it ships."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks import real_gnpy
from benchmarks.real_gnpy import gnpy
from spectrum_planner import load, load_plan, save
from tests.support.gnpy import equipment, network, service, written

WHOLE_BAND = {"frequency-range": {"lower-frequency": 191e12, "upper-frequency": 197e12}}
pytestmark = pytest.mark.skipif(
    not real_gnpy.INSTALLED, reason="GNPy is not installed; `make test` installs it"
)


@pytest.fixture(scope="module")
def examples():
    return real_gnpy.examples()


def replay(cli, examples, network_file, *services, how=("--gnpy", real_gnpy.PROGRAM)):
    """Import, plan and export. Returns GNPy's elements and channels for each id, having compared them with ours."""
    equipment = examples / "eqpt_config.json"
    assert (
        cli("import-gnpy", network_file, *services, "--equipment", equipment, *how, "-o", "s.toml").code == 0
    )
    Path("plan.json").write_text(cli("plan", "s.toml", "--json").out)
    assert cli("export-gnpy", "s.toml", "plan.json", "-o", "planned.json").code == 0
    answers = real_gnpy.path_request(
        Path(network_file), json.loads(Path("planned.json").read_text())["path-request"]
    )
    ours = {given.id: given for given in load_plan("plan.json").assignments}
    live = {(row.n, row.m) for row in load("s.toml").reserved}
    for names, (blocked, uids, channels, *_) in answers.items():
        assert not blocked
        if merged := [ours.pop(name) for name in names.split(" | ") if name in ours]:
            assert {(block.n, block.m) for given in merged for block in given.blocks} == channels - live
            assert {given.route for given in merged} == {
                tuple(uid[6:] for uid in uids if uid.startswith("roadm "))
            }
    assert not ours
    return answers


def test_the_example_comes_back_with_the_same_routes_and_slots(cli, examples):
    services = examples / "meshTopologyExampleV2_services.json"
    answers = replay(cli, examples, examples / "meshTopologyExampleV2.json", "--services", services)
    assert len(" | ".join(answers).split(" | ")) == 8


def test_so_does_its_workbook(cli, examples):
    assert len(" | ".join(replay(cli, examples, examples / "meshTopologyExampleV2.xls")).split(" | ")) == 8


def test_an_estimated_import_replays_too(cli, examples):
    services = examples / "meshTopologyExampleV2_services.json"
    assert replay(
        cli, examples, examples / "meshTopologyExampleV2.json", "--services", services, how=["--estimate"]
    )


def test_the_band_edges_a_longer_direct_link_and_live_channels_replay(cli, examples):
    fibres = written("n.json", network(("A", "B", 100), ("B", "C", 20), ("C", "A", 30)))
    services = [service("low", "A", "B", n=-284, m=4), service("top", "A", "B", n=476, m=4)]
    services += [service("wide", "B", "A", 9000), service("wider", "A", "B", 9000)]
    answers = replay(cli, examples, fibres, "--services", written("s.json", {"path-request": services}))
    assert {(-284, 4), (476, 4)} < {channel for answer in answers.values() for channel in answer.channels}
    assert any(uid.startswith("fibre 0") for answer in answers.values() for uid in answer.uids)


def test_every_example_network_imports(cli, examples):
    networks = [path for path in examples.glob("*.json") if '"elements"' in path.read_text(encoding="utf-8")]
    sizes = {}
    for path in [*networks, *examples.glob("*.xls")]:
        assert cli("import-gnpy", path, "-o", "s.json").code == 0
        sizes[path.name] = len(load("s.json").sites), len(load("s.json").links)
    assert sizes["CORONET_CONUS_Topology.json"] == (75, 99)
    assert sizes["CORONET_Global_Topology.json"] == sizes["CORONET_Global_Topology.xls"]


def test_gnpys_own_yang_form_gives_the_same_scenario(cli, examples):
    plain = [
        examples / name
        for name in ("meshTopologyExampleV2.json", "meshTopologyExampleV2_services.json", "eqpt_config.json")
    ]
    for path in plain:
        gnpy("gnpy-convert-yang", "--legacy-to-yang", path, "-o", path.name)
    for output, (topology, services, library) in {
        "a.json": plain,
        "b.json": [path.name for path in plain],
    }.items():
        assert (
            cli("import-gnpy", topology, "--services", services, "--equipment", library, "-o", output).code
            == 0
        )
    assert load("a.json").replace(gnpy={}) == load("b.json").replace(gnpy={})


def test_light_that_arrives_too_weak_for_a_roadm_is_judged_on_the_safe_side(cli):
    fibres = network(("A", "B", 80), ("B", "C", 80))
    paths = {"roadm-path-impairments-id": 0, "roadm-express-path": [WHOLE_BAND | {"roadm-maxloss": 26}]}
    library = equipment({"OSNR": 23.5})
    library["Roadm"][0]["roadm-path-impairments"] = [paths]
    files = ["--services", written("s.json", {"path-request": [service("r", "A", "C")]})]
    files += ["--equipment", written("e.json", library), "--gnpy", real_gnpy.PROGRAM]
    ran = cli("import-gnpy", written("n.json", fibres), *files, "-o", "s.toml")
    assert 'light that passes through "B" is too weak' in ran.err
    Path("plan.json").write_text(cli("plan", "s.toml", "--json").out)
    assert load_plan("plan.json").assignments[0].reason == "out-of-reach"


def test_gnpy_accepts_each_lightpath_of_a_protected_and_regenerated_plan(cli):
    fibres = written("n.json", network(("A", "B", 400), ("B", "C", 400), ("A", "D", 400), ("D", "C", 400)))
    services = [service("far", "A", "C"), service("near", "A", "B")]
    files = ["--services", written("s.json", {"path-request": services})]
    files += ["--equipment", written("e.json", equipment({"OSNR": 19})), "--gnpy", real_gnpy.PROGRAM]
    assert cli("import-gnpy", fibres, *files, "-o", "s.toml").code == 0
    plain = load("s.toml")
    sites = [replace(site, regenerate=True) for site in plain.sites]
    save(
        plain.replace(sites=sites, requests=[replace(each, protection="1+1") for each in plain.requests]),
        "p.toml",
    )
    Path("plan.json").write_text(cli("plan", "p.toml", "--json").out)
    cli("export-gnpy", "p.toml", "plan.json", "-o", "out.json")
    names = [each["request-id"] for each in json.loads(Path("out.json").read_text())["path-request"]]
    assert names[:5] == [
        "far working 1",
        "far working 2",
        "far protection 1",
        "far protection 2",
        "near working",
    ]
    assert cli("check", "p.toml", "plan.json", "--gnpy", real_gnpy.PROGRAM, fibres).code == 0
