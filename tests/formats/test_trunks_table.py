from pathlib import Path

import pytest

from spectrum_planner import InputError, InputWarning, check, load_plan, save, solve
from spectrum_planner.formats.gnpy.exporter import export_gnpy
from spectrum_planner.formats.plan_table import plan_csv
from spectrum_planner.formats.trunks_table import trunks_csv
from tests.support.groomed import client, laid_out, ring, switched


def written(folder, plan, **edits):
    """Each edit is a table's name, and a text in it with what takes its place."""
    for name, data in (("assignments", plan_csv(plan)), ("trunks", trunks_csv(plan))):
        old, new = edits.get(name, ("", ""))
        text = data.decode("utf-8-sig")
        assert old in text
        Path(folder, f"{name}.csv").write_bytes(text.replace(old, new).encode())
    return Path(folder, "assignments.csv")


def protected():
    scenario = ring(client("=東京|1", "BA", protection="1+1"), client("out", "AC"))
    return scenario, laid_out(scenario, {"T1": ("AB", 0, "ADCB", 2), "spare": ("CD", 0)}, {"=東京|1": "T1"})


def test_the_tables_show_each_trunks_clients_and_each_clients_trunks():
    _, plan = switched()
    trunks = plan.to_frame("trunks")[["id", "gbps", "load_gbps", "fill", "clients"]]
    assert trunks.values.tolist() == [["T1", 100, 100, 1, "ab|ac"], ["T2", 100, 70, 0.7, "ac|cb"]]
    assert plan.to_frame()["trunks"].fillna("").tolist() == ["T1", "T1|T2", "T2", ""]
    with pytest.raises(InputError, match='Did you mean "trunks"'):
        plan.to_frame("trunk")


@pytest.mark.parametrize("example", [switched, protected])
def test_the_tables_and_the_workbook_read_back(tmp_path, example):
    scenario, plan = example()
    save(plan, tmp_path / "plan.xlsx")
    for path in (tmp_path / "plan.xlsx", written(tmp_path, plan)):
        back = load_plan(path, scenario)
        assert (back.assignments, back.trunks, back.profit) == (plan.assignments, plan.trunks, plan.profit)


@pytest.mark.parametrize(
    ("edits", "fault"),
    [
        ({"assignments": ("T1|T2", "T2|T1")}, 'its trunk "T2" does not end at "A"'),
        ({"trunks": ("100G,100,70", "400G,100,70")}, 'trunk "T2"'),
        ({"trunks": ("B|C,BC,0", "B|C,BC,3")}, 'trunk "T2"'),
    ],
)
def test_an_edited_table_is_checked(tmp_path, edits, fault):
    scenario, plan = switched()
    assert fault in " ".join(check(scenario, load_plan(written(tmp_path, plan, **edits), scenario)))


def test_a_client_is_moved_in_the_assignments_and_a_stale_list_of_clients_is_named(tmp_path):
    scenario, plan = switched(client("late", "AB"))
    path = written(tmp_path, plan, assignments=("no-spectrum,,,contiguous,,,", ",,,contiguous,,,T1"))
    with pytest.warns(InputWarning, match='the clients of "T1" are not those'):
        edited = load_plan(path, scenario)
    assert check(scenario, edited) == ['trunk "T1": its clients have 110 Gb/s, over the 100 that it carries']


def test_a_table_without_its_trunks_is_refused(tmp_path):
    scenario, plan = switched()
    with pytest.warns(InputWarning, match="but not the trunks"):
        save(plan, tmp_path / "alone.csv")
    with pytest.raises(InputError, match=r"no trunks\.csv beside it"):
        load_plan(tmp_path / "alone.csv", scenario)


def test_a_column_of_that_name_beside_channels_makes_no_clients(tmp_path):
    scenario = ring(client("r", "AB"), groom=False)
    (tmp_path / "nms.csv").write_text(
        "id,route,first_slot,slots,transceiver_mode,trunks\nr,A|B,0,2,100G,OMS 7\n"
    )
    assert check(scenario, load_plan(tmp_path / "nms.csv", scenario)) == []


def test_the_tables_serve_as_the_earlier_plan(tmp_path):
    scenario, plan = switched()
    later = solve(scenario, start=load_plan(written(tmp_path, plan), scenario))
    assert [(each.id, each.change) for each in later.trunks] == [("T1", "kept"), ("T2", "kept")]
    assert check(scenario, load_plan(written(tmp_path, later), scenario), plan) == []


def test_gnpy_gets_the_trunks():
    wide = [{"name": "100G", "gbps": 100, "slots": 3, "reach_km": 1000}]
    scenario = ring(
        client("a", "AB", 60),
        client("b", "AB", 40),
        client("c", "AB", 70, profit=0),
        slots=3,
        modes=wide,
        k_routes=1,
        routing="shortest",
    )
    with pytest.warns(InputWarning) as warned:
        (service,) = export_gnpy(scenario, plan := solve(scenario))["path-request"]
    assert service["request-id"] == plan.trunks[0].id
    assert service["path-constraints"]["te-bandwidth"]["path_bandwidth"] == 100e9
    assert "are not served" in str(warned[0].message) and '"c"' in str(warned[0].message)
