"""The table of upgrades: what is read, what is refused, and what is someone's own notes."""

import pytest

from spectrum_planner import InputError, InputWarning, Scenario, load, save
from spectrum_planner.model.rows import Upgrade
from tests.support.scenarios import ask, c_and_l

LINKS = [ask("A", "B", id="ab"), ask("B", "C", id="bc")]


def offering(*rows, **keys):
    return Scenario(**{"links": LINKS, "bands": c_and_l(4), "requests": [], "upgrades": list(rows)} | keys)


def test_everyday_headings_and_spellings_are_read_and_missing_ids_are_made():
    scenario = offering(
        {"Span": "A-B; bc", "Price": 3, "Band": "l-band"}, {"Span": "bc", "Price": 0, "Band": "-"}
    )
    assert scenario.upgrades == (Upgrade("ab+bc L", 3, ("ab", "bc"), "L"), Upgrade("bc", 0, ("bc",)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"links": "abx"}, 'row 1, links: no link "abx". Did you mean "ab"?'),
        ({"band": "S"}, 'row 1, band: no band "S"'),
        ({"band": "C|L"}, "row 1, band: it names .* Give one band"),
        ({"cost": -1}, "row 1, cost: .*0 or more"),
        ({"cost": "TBD"}, "row 1, cost: is empty"),
        ({"id": "other"}, 'row 2, id: "other" is also in row 1'),
    ],
)
def test_a_bad_row_is_an_error_with_its_remedy(change, message):
    with pytest.raises(InputError, match=message):
        offering({"id": "u", "links": "ab", "cost": 1} | change, {"id": "other", "links": "bc", "cost": 1})


def test_a_band_that_cannot_be_lit_is_an_error():
    row = {"id": "u", "links": "ab", "cost": 1, "band": "L"}
    with pytest.raises(InputError, match="no table of bands"):
        offering(row, bands=None)
    with pytest.raises(InputError, match="buying it would light nothing"):
        offering(row, links=[each | {"bands": "C"} for each in LINKS])


def test_a_reserved_channel_on_dark_spectrum_is_warned_of():
    with pytest.warns(InputWarning, match="If it is lit already"):
        offering({"links": "ab", "cost": 1}, reserved=[{"link": "ab", "first_slot": 0, "slots": 1}])


@pytest.mark.parametrize("suffix", [".json", ".toml", ".xlsx"])
def test_upgrades_are_saved_and_opened_whole(tmp_path, suffix):
    scenario = offering(
        {"id": "u", "links": "ab|bc", "cost": 0, "band": "L"}, {"id": "v", "links": "ab", "cost": 2.5}
    )
    save(scenario, tmp_path / f"s{suffix}")
    assert load(tmp_path / f"s{suffix}").upgrades == scenario.upgrades


@pytest.mark.parametrize(
    "notes",
    ['"next year"', '[{what = "new ROADM", year = 2027}]', '[{what = "ROADM", cost = 5}]', '"notes.csv"'],
)
def test_an_older_files_own_notes_on_upgrades_stay_notes(tmp_path, notes):
    (tmp_path / "notes.csv").write_text("link,year\nA-B,2027\n")
    (tmp_path / "s.toml").write_text(f'line = ["A", "B"]\nrequests = []\nupgrades = {notes}\n')
    with pytest.warns(InputWarning, match="is not used"):
        assert load(tmp_path / "s.toml").upgrades == ()


def from_csv(tmp_path, table, settings=""):
    save(offering(), tmp_path / "s.toml")
    (tmp_path / "u.csv").write_text(table)
    (tmp_path / "s.toml").write_text(f'upgrades = "u.csv"\n{settings}\n' + (tmp_path / "s.toml").read_text())
    return load(tmp_path / "s.toml").upgrades


@pytest.mark.parametrize(
    ("table", "links", "band"),
    [
        ("From,To,Capex,Spectrum\nB,A,1,L", ("ab",), "L"),
        ("route,cost,band\nA|B|C,1,L", ("ab", "bc"), "L"),
        ("route,cost\nab|bc,1", ("ab", "bc"), None),
        ("links,cost,band\nall,1,L", ("ab", "bc"), "L"),
        ("link,cost,band\nbc,1,Second fibre", ("bc",), None),
    ],
)
def test_links_may_be_given_by_their_sites_or_all_at_once(tmp_path, table, links, band):
    (upgrade,) = from_csv(tmp_path, table)
    assert upgrade == Upgrade(upgrade.id, 1, links, band)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,links,band\nu,ab,L", "cost: this column is missing"),
        ("id,cots,links\nu,1,ab", '"cots" might be cost'),
        ("id,cost,links\nu,1,elsewhere", 'no link "elsewhere"'),
        ("id,cost,links\nu,1,", "links: is empty"),
    ],
)
def test_a_table_with_only_our_headings_is_never_taken_for_notes(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        from_csv(tmp_path, table)


@pytest.mark.parametrize(
    "table", ["Link,Cost,What\nold span,5,amplifiers", "Item,From,To,Cost\nsoftware,R11,R12,5"]
)
def test_notes_with_costs_that_name_no_link_stay_notes(tmp_path, table):
    with pytest.warns(InputWarning, match="name no link of this network, so it is taken for notes"):
        assert from_csv(tmp_path, table) == ()


def test_rows_that_may_not_mean_what_they_say_are_warned_of():
    with pytest.warns(InputWarning, match='If it adds just "L", put that in band'):
        offering({"id": "L-band north", "links": "ab", "cost": 1})
    with pytest.warns(InputWarning, match="row 1 names the same spectrum, so it needs both"):
        offering(*({"id": name, "links": "ab", "cost": 1} for name in "uv"))
