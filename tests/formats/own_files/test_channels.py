"""Lit channels and earlier plans, as the engineer writes them."""

import pytest

from spectrum_planner import load_plan
from tests.formats.own_files.tables import LINKS, REQUESTS, refusal

pytestmark = pytest.mark.filterwarnings("ignore")


def test_bare_channel_numbers_are_read_once_they_are_said_to_be_the_itus(files):
    tables = {"links": LINKS, "requests": REQUESTS, "reserved": "Channel;Spacing\n21;50"}
    assert files(refusal(files, **tables)[-1], **tables).reserved[0].channel == "C21"


@pytest.mark.parametrize(
    "earlier",
    [
        "id,route,channel,slots\nr,Ash|Elm,C31,4",
        "Circuit ID,Path,Frequency (GHz),Width (GHz)\nr,Ash > Elm,193100,50",
        "id;route;Wavelength (nm);slots\nr;Ash, Elm;1552,52;4",
        "id,links,Start (nm),End (nm)\nr,Ash-Elm,1552.32,1552.73",
    ],
)
def test_an_earlier_plan_in_any_spelling(files, tmp_path, earlier):
    scenario = files(links=LINKS, requests="id;From;To;slots\nr;Ash;Elm;4")
    (tmp_path / "earlier.csv").write_text(earlier)
    (given,) = load_plan(tmp_path / "earlier.csv", scenario).assignments
    assert (given.route, given.blocks[0].first_slot, given.slots) == (("Ash", "Elm"), 142, 4)


def test_channels_numbered_from_one_are_labels_beside_their_frequencies(files):
    tables, header = {"links": LINKS, "requests": REQUESTS}, "Channel;Frequency;Width\n"
    scenario = files(**tables, reserved=f"{header}C1;193.1;50\nC21;193.2;50")
    assert [hold[2:] for hold in scenario.holds] == [(142, 4), (150, 4)]
    assert "channel is not used" in scenario.warnings[0]
    assert "Keep one" in refusal(files, **tables, reserved=f"{header}C31;193.1;50\nC3;193.2;50")[0]


def test_a_lit_channel_follows_the_sites_under_via(book):
    lit = "From;To;Via;Channel\nAsh;Oak;Elm;C21\nAsh;Elm;-;C22"
    scenario = book(links=f"{LINKS}\nOak;Ash;70", requests=REQUESTS, Existing_channels=lit)
    assert [list(hold.links) for hold in scenario.holds] == [[0, 1], [0]]


def test_lambdas_numbered_from_one_are_labels_beside_their_channels(files):
    tables, header = {"links": LINKS, "requests": REQUESTS}, "Lambda;ITU Ch\n"
    scenario = files(**tables, reserved=f"{header}L1;C21\nL2;C14")
    assert [hold[2:] for hold in scenario.holds] == [(60, 8), (4, 8)]
    assert "center_thz is not used" in scenario.warnings[0]
    assert "Keep one" in refusal(files, **tables, reserved=f"{header}186.5;C21")[0]


def test_a_lit_channels_list_of_sites_is_its_route_or_is_suggested_as_that(book):
    sheets = {"links": LINKS, "Services": "From;To;Spectrum needed [GHz]\nAsh;Oak;50"}
    lit = "Media channel;Nodes traversed;Frequency;Width\nMC-1;Elm, Oak;193.1;50"
    assert [(hold.row.id, list(hold.links)) for hold in book(**sheets, Lit=lit).holds] == [("MC-1", [1])]
    (warning,) = book(**sheets, Lit=lit.replace("Nodes traversed", "Trail")).warnings
    assert warning.endswith('rename = { Trail = "route" }')
