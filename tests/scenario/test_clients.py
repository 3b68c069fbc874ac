"""The keys of grooming: what is read, what is refused, and what is someone's own notes."""

import pytest

from spectrum_planner import InputError, InputWarning, Scenario, load, save
from spectrum_planner.study.variation import checked_values, varied_scenario
from tests.support.scenarios import ask

MODES = [
    {"name": "100G", "gbps": 100, "slots": 4, "reach_km": 900},
    {"name": "400G", "gbps": 400, "slots": 6, "reach_km": 900},
]


def grooming(*requests, **keys):
    return Scenario(
        **{"links": [ask("A", "B", km=9)], "modes": MODES, "groom": True, "requests": list(requests)} | keys
    )


@pytest.mark.parametrize("setting", [True, False])
def test_a_requests_own_answer_overrides_the_setting(setting):
    scenario = grooming(*(ask("A", "B", gbps=10, groom=each) for each in ("yes", "no", None)), groom=setting)
    assert list(map(scenario.is_client, scenario.requests)) == [True, False, setting]


@pytest.mark.parametrize(
    ("size", "message"),
    [
        ({"slots": 4}, "row 1, groom: .* needs a rate, not a width. Give gbps, or set its groom to no"),
        ({"min_gbps": 10, "max_gbps": 40}, "row 1, groom: .* one rate, not a range"),
        ({"max_gbps": 40}, "row 1, groom: .* one rate, not a range"),
        ({"gbps": 800}, "row 1, gbps: .* 800 Gb/s is more than the 400 .* Divide it"),
        ({"gbps": 200, "modes": "100G"}, "row 1, gbps: .* 200 Gb/s is more than the 100 "),
        ({"gbps": 10, "grid_ghz": 50}, "row 1, grid_ghz: .* no laser of its own"),
    ],
)
def test_what_cannot_be_a_client_is_an_error_with_its_remedy(size, message):
    with pytest.raises(InputError, match=message):
        grooming(ask("A", "B", **size))
    grooming(ask("A", "B", groom=False, **size))


@pytest.mark.parametrize("suffix", [".json", ".toml", ".xlsx"])
def test_the_keys_are_saved_and_opened_whole(tmp_path, suffix):
    requests = [ask("A", "B", gbps=10, groom=each) for each in (True, False, None)]
    scenario = grooming(*requests, switch_cost=0.1, sites=[{"name": "B", "switch": True}])
    save(scenario, tmp_path / f"s{suffix}")
    assert load(tmp_path / f"s{suffix}") == scenario


def test_everyday_headings_are_read():
    scenario = grooming(
        ask("A", "B", gbps=10, Groomed="Y"), groom=False, sites=[{"Site": "B", "OTN switch": "x"}]
    )
    assert scenario.requests[0].groom and [site.switch for site in scenario.sites] == [False, True]


def test_an_older_files_own_columns_of_these_names_stay_notes(tmp_path):
    (tmp_path / "s.toml").write_text(
        'line = ["A", "B"]\ngroom = "next year"\nsites = [{name = "A", switch = "rack 4"}]\n'
        'requests = [{source = "A", target = "B", slots = 2, groom = "at the hub"}]\n'
    )
    with pytest.warns(InputWarning, match="not used"):
        scenario = load(tmp_path / "s.toml")
    assert not scenario.is_client(scenario.requests[0]) and not scenario.sites[0].switch


def test_the_settings_can_be_swept():
    values = checked_values([("groom", ["no", "yes"]), ("switch_cost", ["0.5"])])
    varied = varied_scenario(grooming(ask("A", "B", gbps=10)), {key: each[0] for key, each in values.items()})
    assert (varied.groom, varied.switch_cost) == (False, 0.5)
