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


@pytest.mark.parametrize("notes", ['"next year"', '[{what = "new ROADM", year = 2027}]', '"notes.csv"'])
def test_an_older_files_own_notes_on_upgrades_stay_notes(tmp_path, notes):
    (tmp_path / "notes.csv").write_text("link,year\nA-B,2027\n")
    (tmp_path / "s.toml").write_text(f'line = ["A", "B"]\nrequests = []\nupgrades = {notes}\n')
    with pytest.warns(InputWarning, match="is not used"):
        assert load(tmp_path / "s.toml").upgrades == ()
