"""Cells as engineers type them, and whether a column is ours or someone's own notes."""

import datetime

import pytest

from spectrum_planner import InputError, InputWarning, Scenario, load, save
from tests.support.scenarios import TRANSCEIVERS, ask, links, on_line

pytestmark = pytest.mark.filterwarnings("ignore")
RING = links("AB", "BC", "CD", "DA", km=100)


def column(name, *cells, network=RING, ends="AC"):
    scenario = Scenario(links=network, requests=[ask(*ends, slots=1, **{name: cell}) for cell in cells])
    return [getattr(request, name) for request in scenario.requests]


def risks(*cells):
    return [link.risks for link in Scenario(links=[ask("A", "B", risks=cell) for cell in cells]).links]


def test_the_ways_to_ask_for_protection():
    yes = ["Y", "x", "Ja", True, 1, "Protected", "1:1", "1 + 1", datetime.time(1, 1)]
    yes += ["Dedicated 1+1", "yes (1:1)", "Y-cable", "Client protection"]
    no = ["N", "-", "n/a", "TBD", 0, False, "Unprotected", "1+0", "Not protected", "No protection"]
    assert column("protection", *yes, *no) == ["1+1"] * len(yes) + ["none"] * len(no)
    assert column("protection", "OLP", "1+1 (OLP)", "Optical protection") == ["optical"] * 3
    with pytest.raises(InputError, match='"Restoration" is not known'):
        column("protection", "1+1", "Restoration")


def test_a_limit_may_have_a_sign_or_be_none():
    assert column("max_km", "≤ 500", "<500 km", "max 500", "unlimited", "∞") == [500] * 3 + [None] * 2
    with pytest.raises(InputError, match="row 2, max_hops"):
        column("max_hops", "<= 3", "< 3")


def test_a_note_may_mention_a_site():
    assert column("avoid", "roadworks near B", "B is being rebuilt") == [None, None]


@pytest.mark.parametrize("separator", "| -")
def test_too_long_a_list_is_refused_whatever_separates_it(separator):
    with pytest.raises(InputError, match="over 30,000 names"):
        column("via", separator.join("BD" * 15_001))


def test_a_request_may_name_those_that_it_is_diverse_from():
    def groups(*cells):
        rows = [ask("A", "C", id=f"r{at}", slots=1, diverse_from=cell) for at, cell in enumerate(cells)]
        return [request.diverse for request in Scenario(links=RING, requests=rows).requests]

    assert groups("r1, R2", "r0", "-") == [("r0 and r1", "r0 and r2"), ("r0 and r1",), ("r0 and r2",)]
    assert groups("the other carrier", "") == [None, None]
    with pytest.raises(InputError, match='row 2, diverse_from: no request "r9"'):
        groups("r1", "r9")


@pytest.mark.parametrize(
    "row", [{"first_slot": 4, "Last slot": 11}, {"Frequency range": "191.35 - 191.45 THz"}]
)
def test_a_reserved_range_by_its_ends(row):
    assert on_line(16, reserved=[row]).holds[0][2:] == (4, 8)


@pytest.mark.parametrize(
    "name", ["avoid", "via", "route", "links", "diverse", "max_km", "max_hops", "max_ms", "grid_ghz"]
)
def test_a_placeholder_is_no_rule(name):
    assert column(name, "-", "n/a", "no", "N", "None", "TBD", 0, "0") == [None] * 8


def test_unless_a_site_has_that_name():
    assert column("via", "N", "0", network=links("AN", "N0", "0C")) == [("N",), ("0",)]


@pytest.mark.parametrize(
    "typed", ["A|B|C", "A, B, C", "A/B/C", "a b c", "A-B-C", "A -> B → C", "C;B;A", "A\nB\nC"]
)
def test_a_list_with_any_separator(typed):
    assert column("route", typed) == [("A", "B", "C")]


def test_names_may_hold_the_separators():
    network = links(("A", "Washington, DC"), ("Washington, DC", "New York"), ("New York", "C"))
    assert column("via", "Washington, DC, New York", network=network) == [("Washington, DC", "New York")]
    assert column("avoid", "B-A, D", "A - B") == [("A-B", "D"), ("A-B",)]


def test_a_list_with_two_readings_names_both():
    network = links(("A", "X"), ("X", "X Y"), ("X Y", "Y"), ("Y", "C"))
    with pytest.raises(InputError, match=r'could be "X\|Y\|C" or "X Y\|C"|could be "X Y\|C" or "X\|Y\|C"'):
        column("via", "X Y C", network=network)


def test_risks_are_split_where_the_column_shows_them_to_be_several():
    assert risks("D1/D2", "D2 D3", "north/river", "river", "TBD") == [
        ("D1", "D2"),
        ("D2", "D3"),
        ("north", "river"),
        ("river",),
        None,
    ]
    assert risks("Duct 1", "Duct 2", "in/out") == [("Duct 1",), ("Duct 2",), ("in/out",)]
    with pytest.raises(InputError, match=r'Write "A\|1" for several, or "A/1\|" for one'):
        risks("A/1", "A/2")


def test_a_saved_risk_stays_one(tmp_path):
    scenario = Scenario(links=[ask("A", "B", risks=[name]) for name in ("D1/D2", "D2", "0")])
    save(scenario, tmp_path / "s.xlsx")
    assert load(tmp_path / "s.xlsx") == scenario


@pytest.mark.parametrize(
    ("typed", "gbps"),
    [
        ("100GE", 100),
        ("10 GigE", 10),
        ("400ZR", 400),
        ("400G Wave", 400),
        ("OTUC2", 200),
        ("STM-64", 10),
        ("500 Mb/s", 0.5),
    ],
)
def test_a_rate_by_its_interface(typed, gbps):
    assert (
        Scenario(links=RING, modes=TRANSCEIVERS, requests=[ask("A", "B", gbps=typed)]).requests[0].max_gbps
        == gbps
    )


@pytest.mark.parametrize(
    "typed",
    [
        193.1,
        "193,1 THz",
        "193.100",
        "193,100",
        193_100,
        193.1e6,
        193.1e12,
        1552.52,
        "1,552.5 nm",
        "C31",
        "C193.10",
    ],
)
def test_a_frequency_in_any_spelling_in_every_place(typed):
    assert on_line(8, start_thz=typed).start_thz == 193.1
    assert Scenario(line="A|B", bands=[{"name": "C", "low": typed, "high": 194}]).start_thz == 193.1
    for name in ("center_thz", "channel"):
        assert on_line(8, start_thz=193.05, reserved=[{name: typed, "slots": 2}]).holds[0][2:] == (3, 2)


def test_a_range_in_nm_runs_the_other_way():
    band = Scenario(line="A|B", bands=[{"name": "C", "Start (nm)": 1530.33, "End (nm)": 1565.5}]).bands[0]
    assert (band.low_thz, band.high_thz) == (191.5, 195.9)


def test_of_two_readings_of_a_number_the_possible_one_is_taken():
    assert column("max_hops", "1,250") == [1250]
    with pytest.raises(InputError, match="could be 1250 or a decimal"):
        column("max_km", "1,250")


def test_a_column_is_ours_if_half_of_it_can_be_read():
    with pytest.raises(InputError, match='row 2, locked: "until May" is neither'):
        column("locked", "yes", "until May")
    with pytest.warns(InputWarning, match='"locked" is not used'):
        assert column("locked", "yes", "until May", "by contract") == [False] * 3


@pytest.mark.parametrize(
    ("name", "cell"), [("count", 2_000_000), ("diverse", list(map(str, range(101)))), ("max_km", 1e20)]
)
def test_a_value_past_a_limit_is_an_error_even_among_notes(name, cell):
    with pytest.raises(InputError, match=f"row 3, {name}: .*(over|out of range)"):
        column(name, "yes", "yes", cell)


@pytest.mark.parametrize(
    ("line", "is_note"),
    [
        ('routing = "OSPF-TE"', True),
        ('routing = "shortst"', False),
        ('routing = "any."', False),
        ('max_detour = "ask Planning"', True),
        ('max_detour = "2x"', False),
        ("max_detour = 0.5", False),
        ('one_way = "eastbound"', True),
        ('bands = ["C", "L"]', True),
        ("traffic = 400", True),
    ],
)
def test_a_setting_is_an_error_only_if_it_is_a_near_miss(tmp_path, line, is_note):
    (tmp_path / "s.toml").write_text(f'line = "A|B"\nrequests = []\n{line}')
    with pytest.warns(InputWarning, match="not used") if is_note else pytest.raises(InputError):
        load(tmp_path / "s.toml")


def test_a_count_of_none_asks_for_nothing():
    assert column("count", 0, 2) == [None, None]


def test_bands_on_some_links_only_get_a_warning():
    bands = [{"name": "L", "low": 190, "high": 191}, {"name": "C", "low": 192, "high": 193}]
    scenario = Scenario(bands=bands, links=links("AB", bands="C+L") + links("BC"))
    assert scenario.links[0].bands == ("C", "L") and "row 2: bands is empty here" in scenario.warnings[0]


def test_a_reserved_row_follows_one_way_links_and_a_second_fibre_asks_for_link():
    row = ask("C", "A", first_slot=0, slots=1)
    scenario = Scenario(links=links("AB", "BA", "BC", "CB"), one_way=True, reserved=[row])
    assert [scenario.links[link].id for link in scenario.holds[0].links] == ["C-B", "B-A"]
    with pytest.raises(InputError, match='row 1, link: several links join "B" and "A": "A-B", "A-B-2"'):
        Scenario(links=links("AB", "AB", "BC"), reserved=[row])


def test_new_links_keep_the_data_of_their_sites():
    sites = [{"name": "B", "regenerate": True, "lat": 1, "lon": 2}, {"name": "D", "regenerate": True}]
    changed = Scenario(links=RING, sites=sites).replace(links=links("AB", "BC"))
    assert [(site.name, site.regenerate, site.latitude) for site in changed.sites] == [
        ("A", False, None),
        ("B", True, 1),
        ("C", False, None),
    ]
