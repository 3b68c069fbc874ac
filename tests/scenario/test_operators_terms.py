"""Spectrum as operators write it: frequencies, channel names, rates, counts and traffic matrices."""

import pandas as pd
import pytest

from spectrum_planner import InputError, InputWarning, Mode, Scenario, load, solve
from tests.support.scenarios import ask, links, on_line
from tests.support.table_forms import xlsx

MODES = [Mode("m", 100, 4, 1000)]
MATRIX = [["", "A", "B", "C"], ["A", "", 100, "400G"], ["B", 200, "-", 300], ["C", 0, 100, ""]]
FROM_MATRIX = [("A-B", 200), ("A-C", 400), ("B-C", 300)]


def held(**row):
    return on_line(28, reserved=[row], start_thz=192).holds[0][2:]


@pytest.mark.parametrize(
    ("row", "slots"),
    [
        ({"channel": "C21"}, (4, 8)),
        ({"channel": "h21"}, (10, 4)),
        ({"channel": "C21", "width_ghz": 50}, (6, 4)),
        ({"center_thz": 192.2125, "width_ghz": "50 GHz"}, (15, 4)),
        ({"center_thz": 192_212.5, "slots": 4}, (15, 4)),
        ({"low_thz": "192.2625 THz", "high_thz": 192.3375}, (21, 6)),
    ],
)
def test_a_live_channel_by_its_frequencies(row, slots):
    assert held(**row) == slots


def test_a_range_off_the_grid_is_widened_with_a_warning():
    with pytest.warns(InputWarning, match="widened to 192.075 to 192.125 THz"):
        assert held(center_thz=192.1, width_ghz=37.5) == (6, 4)


def test_a_frequency_beside_the_slots_is_only_a_remark():
    with pytest.warns(InputWarning, match="It is not used"):
        assert held(first_slot=0, slots=2, channel="C21") == (0, 2)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ({"center_thz": 192.1}, "width_ghz: is empty"),
        ({"channel": "C60"}, "it leaves the band, 192.0 to 192.35 THz"),
        ({"channel": "C21", "low_thz": 192, "high_thz": 192.1}, "unlike low_thz. Keep one"),
        ({"channel": "C21", "movable": True}, "A movable channel needs one"),
        ({"channel": "C21", "links": "A-X"}, 'no link "A-X"'),
    ],
)
def test_a_bad_channel_is_a_clear_error(row, fault):
    with pytest.raises(InputError, match=fault):
        held(**row)


def test_movable_channels_that_overlap_are_named():
    reserved = [
        {"id": name, "first_slot": first, "slots": 3, "movable": True} for name, first in (("x", 0), ("y", 2))
    ]
    with pytest.raises(InputError, match='row 2: "y" overlaps "x" of row 1'):
        on_line(8, reserved=reserved)


@pytest.mark.parametrize(
    ("typed", "gbps"), [("400G", 400), ("400 Gb/s", 400), ("1.2T", 1200), ("2.5 gbps", 2.5)]
)
def test_a_rate_may_have_its_unit(typed, gbps):
    assert (
        Scenario(links=links("AB", km=1), modes=MODES, requests=[ask("A", "B", gbps=typed)])
        .requests[0]
        .max_gbps
        == gbps
    )


def test_widths_in_ghz_round_up_and_a_count_makes_like_requests():
    modes = [{"name": "m", "gbps": "100G", "width_ghz": 37.5, "reach_km": 1}]
    scenario = on_line(8, ask("A", "B", id="r", width_ghz=40, count=2), modes=modes)
    assert [(each.id, each.min_slots, each.max_slots) for each in scenario.requests] == [
        ("r#1", 4, 4),
        ("r#2", 4, 4),
    ]
    assert scenario.modes[0].slots == 3 and scenario.replace() == scenario


def test_a_fixed_grid_laser_has_one_place_here():
    plan = solve(
        on_line(8, *(ask("A", "B", slots=4, profit=each, grid_ghz=50) for each in (2, 1)), start_thz=193.05)
    )
    assert (plan.profit, plan.optimal, plan.assignments[0].blocks[0].n) == (8, True, 0)


def rates(scenario):
    return [(each.id, each.max_gbps) for each in scenario.requests]


def test_a_traffic_matrix_gives_a_request_for_each_pair():
    network = {"links": links("AB", "BC", km=1), "modes": MODES}
    frame = pd.DataFrame([row[1:] for row in MATRIX[1:]], index=list("ABC"), columns=list("ABC"))
    assert (
        rates(Scenario(**network, traffic=MATRIX)) == rates(Scenario(**network, traffic=frame)) == FROM_MATRIX
    )
    assert len(Scenario(**network, traffic=MATRIX, one_way=True).requests) == 5
    with pytest.raises(InputError, match='row 2: no site "X"'):
        Scenario(**network, traffic=[MATRIX[0], ["X", 1, 1, 1]])


@pytest.mark.parametrize("delimiter", [",", ";", "\t", None])
def test_a_traffic_matrix_in_a_file(tmp_path, delimiter):
    name = "t.csv" if delimiter else "t.xlsx"
    text = "\n".join((delimiter or "").join(map(str, row)) for row in [["Traffic in Gb/s"], *MATRIX])
    (tmp_path / name).write_bytes(text.encode() if delimiter else xlsx(Sheet1=MATRIX))
    modes = 'modes = [{name = "m", gbps = 100, slots = 4, min_gsnr_db = 1}]'
    fibres = (
        'links = [{source = "A", target = "B", gsnr_db = 20}, {source = "B", target = "C", gsnr_db = 20}]'
    )
    (tmp_path / "s.toml").write_text(f'{modes}\n{fibres}\ntraffic = "{name}"')
    assert rates(load(tmp_path / "s.toml")) == FROM_MATRIX


def test_a_single_pair_that_is_listed_both_ways_gets_a_remedy():
    with pytest.warns(InputWarning, match="one_way"):
        Scenario(links=links("AB", "BA"), requests=[])


def test_a_traffic_matrix_may_have_notes_and_its_sources_on_the_right():
    network = {"links": links("AB", "BC", km=1), "modes": MODES}
    noted = [[*MATRIX[0], "Remarks"], *([*row, "checked"] for row in MATRIX[1:]), ["Forecast of 2027"]]
    with pytest.warns(InputWarning, match="is no site and has no rates") as seen:
        assert rates(Scenario(**network, traffic=noted)) == FROM_MATRIX
    assert len(seen) == 2
    mirrored = Scenario(**network, traffic=[[*row[1:], row[0]] for row in MATRIX])
    assert rates(mirrored) == FROM_MATRIX
    with pytest.raises(InputError, match='no site "Remarks"'):
        Scenario(**network, traffic=[noted[0], [*MATRIX[1], "100G"]])


def test_sites_that_differ_only_in_punctuation_get_a_warning():
    with pytest.warns(InputWarning, match='"St Louis" and "St. Louis" count as two sites'):
        Scenario(links=links(("A", "St. Louis"), ("St Louis", "B")), requests=[])


def test_each_column_of_a_traffic_matrix_is_judged_by_its_own_cells():
    network = {"links": links("AB", "BC", km=1), "modes": MODES}
    with pytest.raises(InputError, match='no site "Bee"'):
        Scenario(**network, traffic=[["", "Bee", "C", "Remarks"], ["A", 100, 200, "checked"]])
    with pytest.warns(InputWarning, match='"Remarks" is no site'):
        scenario = Scenario(**network, traffic=[["", "B", "Remarks", "C"], ["A", 100, "checked", 200]])
    assert [request.max_gbps for request in scenario.requests] == [100, 200]
