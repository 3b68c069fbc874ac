"""Signal quality and bands, on networks whose right answers are known by heart."""

from dataclasses import replace

import pytest

from spectrum_planner import (
    InputError,
    InputWarning,
    Mode,
    Scenario,
    check,
    draw,
    load,
    load_plan,
    save,
    solve,
)
from spectrum_planner.findings.findings import Findings
from spectrum_planner.model.places import Block
from tests.support.scenarios import ask, links, with_signal

TOUCHING = [
    {"name": "a", "low_thz": 191.3, "high_thz": 191.35},
    {"name": "b", "low_thz": 191.35, "high_thz": 191.4},
]
C_AND_L = [
    {"name": "C", "low_thz": 191.3, "high_thz": 191.4},
    {"name": "L", "low_thz": 190, "high_thz": 190.1},
]


def two_links(need, **settings):
    modes = [Mode("m", 100, 4, min_gsnr_db=need)]
    return Scenario(
        links=links("AB", "BC", gsnr_db=20), modes=modes, requests=[ask("A", "C", gbps=100)], **settings
    )


def why(scenario):
    findings = Findings(scenario, solve(scenario))
    return findings.why(findings.losses[0])


def test_noise_adds_along_a_route():
    (given,) = solve(two_links(16.9)).assignments
    assert (given.gbps, given.gsnr_db, given.margin_db) == (100, 16.99, 0.09)


@pytest.mark.parametrize(("need", "margin", "short"), [(17, 0, "0.01"), (16, 2, "1.01")])
def test_out_of_reach_says_by_how_much(need, margin, short):
    scenario = two_links(need, margin_db=margin)
    plan = solve(scenario)
    assert plan.assignments[0].reason == "out-of-reach"
    assert why(scenario) == f'{short} dB short for "m"' and any(short in note for note in plan.notes)


def test_a_longer_route_is_taken_for_its_better_signal():
    network = [*links("AB", km=10, gsnr_db=12), *links("AC", "CB", km=90, gsnr_db=25)]
    plan = solve(two_links(20).replace(links=network, requests=[ask("A", "B", gbps=100)]))
    assert plan.assignments[0].route == ("A", "C", "B")


def test_the_verifier_holds_the_signal_and_its_figures(tmp_path):
    plan = solve(two_links(16.9))
    assert "0.0103 dB short of what" in check(two_links(17), plan)[0]
    wrong = replace(plan, assignments=(replace(plan.assignments[0], gsnr_db=18),))
    assert check(two_links(16.9), wrong) == ['request "1": its gsnr_db is 16.99, reported as 18']
    save(plan, tmp_path / "plan.csv")
    assert load_plan(tmp_path / "plan.csv", two_links(16.9)).assignments == plan.assignments


def test_a_block_never_lies_in_two_bands_though_they_touch():
    scenario = Scenario(line=["A", "B"], bands=TOUCHING, requests=[ask("A", "B", slots=6)])
    assert (scenario.start_thz, scenario.slots) == (191.3, 8)
    assert solve(scenario).assignments[0].reason == "no-spectrum"
    split = solve(scenario, mode="non-contiguous")
    assert sorted(block.slots for block in split.assignments[0].blocks) == [2, 4]
    joined = replace(split, assignments=(replace(split.assignments[0], blocks=(Block(0, 6),)),))
    assert "does not lie wholly in one band" in check(scenario, joined)[0]


def test_links_that_share_no_band_are_named():
    network = [ask("A", "B", bands="C"), ask("B", "C", bands="l")]
    scenario = Scenario(links=network, bands=C_AND_L, requests=[ask("A", "C", slots=1)])
    assert why(scenario) == 'The links "A-B", "B-C" share no band'


def test_the_least_spectrum_fills_the_lowest_band_first_and_a_mode_keeps_to_its_own():
    modes = [Mode("c", 100, 4, 100, bands=("C",))]
    scenario = Scenario(
        links=links("AB", km=1), bands=C_AND_L, modes=modes, requests=[ask("A", "B", slots=4)] * 2
    )
    assert solve(scenario, objective="spectrum").slots_used == 8
    plan = solve(scenario.replace(requests=[ask("A", "B", gbps=100)]), objective="spectrum")
    assert (plan.slots_used, plan.optimal, plan.assignments[0].blocks[0].center_thz) == (108, True, 191.325)
    moved = replace(plan, slots_used=None, assignments=(replace(plan.assignments[0], blocks=(Block(0, 4),)),))
    assert (
        'in the band "L", which the mode "c" lacks'
        in check(scenario.replace(requests=[ask("A", "B", gbps=100)]), moved)[0]
    )


def test_the_map_cuts_the_gap_out():
    scenario = Scenario(line=["A", "B"], bands=C_AND_L, requests=[ask("A", "B", slots=8)] * 2)
    assert draw(scenario, solve(scenario)).axes[0].get_ylim() == (0, 17)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"bands": [*C_AND_L, {"name": "X", "low_thz": 191.35, "high_thz": 192}]}, 'overlaps "C"'),
        ({"bands": [{"name": "X", "low_thz": 192, "high_thz": 191}]}, "is not above low_thz"),
        ({"bands": [{"name": "X", "low_thz": 15, "high_thz": 16}]}, "not a frequency of light"),
        ({"bands": C_AND_L, "slots": 96}, "slots: the bands make it 112"),
        ({"bands": C_AND_L, "links": links("AB", "BC", gsnr_db=20, bands="C+Q")}, 'no band "'),
        ({"links": [ask("A", "B", gsnr_db=20), ask("B", "C")]}, "row 2, gsnr_db: is empty"),
        ({"links": links("AB", "BC")}, "no link has gsnr_db"),
        (
            {"modes": [{"name": "m", "gbps": 1, "slots": 1}]},
            r"reach_km or min_gsnr_db: this column is missing. Add it.$",
        ),
        ({"gnpy": {"measured": {"modes": {"m": 1}}}}, "Import again"),
    ],
)
def test_bad_figures_are_clear_errors(changes, fault):
    with pytest.raises(InputError, match=fault):
        two_links(10).replace(**changes)


def test_an_older_file_may_hold_notes_on_bands_and_signal():
    with pytest.warns(InputWarning) as warned:
        modes = [Mode("m", 100, 4, 500, min_gsnr_db=99)]
        plan = solve(
            Scenario(links=links("AB", km=1, bands="C"), modes=modes, requests=[ask("A", "B", gbps=100)])
        )
    assert plan.profit == 100 and len(warned) == 2


@pytest.mark.parametrize(("suffix", "seed"), [(".toml", 1), (".json", 1), (".xlsx", 0)])
def test_bands_and_signal_survive_saving(tmp_path, suffix, seed):
    scenario = with_signal(seed)
    save(scenario, tmp_path / f"s{suffix}")
    loaded = load(tmp_path / f"s{suffix}")
    assert (loaded.spans, loaded.modes, loaded.margin_db) == (scenario.spans, scenario.modes, 0.5)
    assert solve(loaded).profit == solve(scenario).profit


def test_bands_may_be_given_in_ghz_and_an_edge_off_the_grid_is_named():
    in_ghz = [{"name": "C", "Low (GHz)": 191_300, "high_ghz": 191_400}]
    assert Scenario(line=["A", "B"], bands=in_ghz).slots == 8
    with pytest.warns(InputWarning, match="off the ITU grid"):
        Scenario(line=["A", "B"], bands=[{"name": "C", "low_thz": 191.301, "high_thz": 191.4}])


def test_a_mode_whose_band_its_route_lacks_is_told_from_links_that_share_none():
    modes = [Mode("m", 100, 4, 1_000, bands=("L",))]
    fibres = links("AB", km=10, bands="C")
    scenario = Scenario(links=fibres, bands=C_AND_L, modes=modes, requests=[ask("A", "B", gbps=100)])
    assert why(scenario) == "Its modes and its links share no band"
