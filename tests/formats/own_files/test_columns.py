"""The columns of links and requests, in the engineer's own words."""

import pytest

from tests.formats.own_files.tables import LINKS, REQUESTS, refusal

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.mark.parametrize("heading", ["Route (protection)", "Path (backup)", "Via (avoid)"])
def test_another_route_is_not_taken_for_the_working_one(files, heading):
    scenario = files(links=LINKS, requests=f"From;To;slots;{heading}\nAsh;Oak;4;Ash-Elm-Oak")
    assert not scenario.requests[0].route and not scenario.requests[0].via
    assert f'not used for planning: "{heading}"' in scenario.warnings[0]


def test_protection_in_other_words(files):
    meant = {"Protégé": "1+1", "non protégé": "none", "geschützt": "1+1", "ungeschützt": "none"}
    meant |= {
        "sin protección": "none",
        "O-SNCP": "optical",
        "Y-cable": "1+1",
        "Diverse": "1+1",
        "Single": "none",
    }
    requests = "From;To;slots;Protection" + "".join(f"\nAsh;Oak;4;{cell}" for cell in meant)
    assert [each.protection for each in files(links=LINKS, requests=requests).requests] == [*meant.values()]


def test_two_words_for_one_column_may_share_a_heading(files):
    (link,) = files(links="From;To;OTDR length (m);Duct / SRLG\nAsh;Oak;71200;M62", requests=REQUESTS).links
    assert (link.km, link.risks) == (71.2, ("M62",))


def test_an_offset_with_no_grid_is_not_used_as_in_older_releases(files):
    scenario = files(links=LINKS, requests="From;To;slots;grid_offset_ghz\nAsh;Oak;4;75")
    assert not scenario.requests[0].grid_offset_ghz
    assert "grid_offset_ghz is not used" in scenario.warnings[0]


def test_origination_and_termination_are_the_ends(book):
    (request,) = book(links=LINKS, Services="Origination;Termination;slots\nAsh;Oak;4").requests
    assert (request.source, request.target) == ("Ash", "Oak")


def test_one_cell_may_name_both_ends(book):
    spans = "Section;Distance [m]\nAsh – Elm-2;80000\nElm-2 <> Oak;90000\nOak-Ash;70000"
    scenario = book(Dark_fibre=spans, Services="From-To;slots\nAsh to Oak;4")
    ends = [(each.source, each.target) for each in (*scenario.links, *scenario.requests)]
    assert ends == [("Ash", "Elm-2"), ("Elm-2", "Oak"), ("Oak", "Ash"), ("Ash", "Oak")]
    assert not scenario.warnings
    assert "does not name two sites" in refusal(book, links=f"{spans}\nAsh-Elm-Oak;5", requests=REQUESTS)[0]
    assert "are missing" in refusal(book, links="Span;km\nSP-01;80\nSP-02;90", requests=REQUESTS)[0]
    coded = "Span;Here;There;km\nAS-EL;Ash;Elm;80\nEL-OA;Elm;Oak;90"
    assert 'Here = "source"' in refusal(book, links=coded, requests=REQUESTS)[-1]
