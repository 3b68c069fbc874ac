"""Headings in other words and languages: read after pasting the line that the error gives."""

import warnings

import pytest

from spectrum_planner import InputWarning, Scenario
from tests.formats.own_files.tables import LINKS, REQUESTS, refusal
from tests.support.scenarios import ask, links

pytestmark = pytest.mark.filterwarnings("ignore")


def test_the_heading_a_may_mean_to(files):
    tables = {"links": LINKS, "requests": "De;A;slots\nAsh;Oak;4"}
    assert files(refusal(files, **tables)[-1], **tables).requests[0].target == "Oak"


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Enlaces": "Origen;Destino;Longitud (km)\nAsh;Elm;80\nElm;Oak;95",
            "Demandas": "Servicio;Origen;Destino;Capacidad;Cantidad\nS1;Ash;Oak;100G;2",
            "Modos": "Nombre;Capacidad;Ancho (GHz);Alcance\nm;100;50;900",
        },
        {
            "Strecken": "Nr;Standort A;Standort B;Streckenlänge\n1;Ash;Elm;80\n2;Elm;Oak;95",
            "Bedarfe": "Von;Nach;Datenrate;Anzahl\nAsh;Oak;100GE;2",
            "Modi": "Name;Datenrate;Raster;Reichweite\nm;100;50;900",
        },
        {
            "Taul1": "Alku;Loppu;Pituus\nAsh;Elm;80\nElm;Oak;95",
            "Taul2": "Alku;Loppu;Nopeus\nAsh;Oak;100\nAsh;Oak;100",
            "Taul3": "Nimi;Nopeus;Leveys;Kantama\nm;100;50;900",
        },
    ],
    ids=["Spanish", "German", "a language that has no hints"],
)
def test_one_pasted_line_reads_a_workbook_in_another_language(book, sheets):
    scenario = book(refusal(book, **sheets)[-1], **sheets)
    assert [link.km for link in scenario.links] == [80, 95]
    assert [(each.source, each.target, each.max_gbps) for each in scenario.requests] == [
        ("Ash", "Oak", 100)
    ] * 2
    assert [(mode.gbps, mode.slots, mode.reach_km) for mode in scenario.modes] == [(100, 4, 900)]


def test_a_scenario_file_can_rename_a_workbook_that_stays_as_it_is(book, files):
    book(Sheet1=LINKS, Sheet2=REQUESTS, Extra="From;To;Ranuras\nAsh;Elm;2")
    scenario = files(
        'workbook = "s.xlsx"\nslots = 8\nrename = { Extra = "requests", Sheet2 = "#", Ranuras = "slots" }'
    )
    assert (scenario.slots, scenario.requests[0].max_slots, scenario.warnings) == (8, 2, ())


def test_sheets_that_are_renamed_alike_are_joined(book):
    pasted = 'rename = { North = "requests", South = "requests" }'
    assert len(book(pasted, Links=LINKS, North=REQUESTS, South=REQUESTS).requests) == 2


def test_strict_refuses_what_is_not_used_until_it_is_marked_as_a_note(book):
    sheets = {"links": LINKS, "requests": "From;To;slots;Customer\nAsh;Oak;4;Bank", "Prices": "a;b"}
    with warnings.catch_warnings(action="error", category=InputWarning):
        faults = refusal(book, None, True, **sheets)
    assert '"Prices"' in faults[0] and '"Customer"' in faults[1]
    assert book(faults[-1], True, **sheets).warnings == ()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('rename = { source = "Origen" }', "Your own name comes first"),
        ('rename = { x = "sorce" }', 'mean "source"'),
    ],
)
def test_a_wrong_renaming_is_refused(files, line, message):
    assert message in refusal(files, line, links=LINKS, requests=REQUESTS)[0]


def test_a_program_can_rename_too_and_hears_of_what_is_not_used():
    with warnings.catch_warnings(record=True, action="always") as heard:
        scenario = Scenario(links=links("AB"), requests=[ask("A", "B", n=2, x=1)], rename={"n": "slots"})
    assert scenario.requests[0].max_slots == 2
    assert scenario.replace(slots=8).warnings == scenario.warnings == (str(heard[0].message),)


def test_the_pasted_line_keeps_a_rule_in_another_language(files):
    tables = {"links": LINKS, "requests": "Réf.;Origine;Extrémité;slots;Site de passage\nD1;Ash;Oak;4;Elm"}
    (request,) = files(refusal(files, **tables)[-1], **tables).requests
    assert (request.id, request.via) == ("D1", ("Elm",))


def test_years_are_suggested_as_periods(files):
    (warning,) = files(links=LINKS, requests="From;To;slots;Year;End year\nAsh;Oak;4;2027;2029").warnings
    assert 'Year = "period"' in warning and '"End year" = "until"' in warning


def test_a_rule_in_a_language_with_no_hints_is_told_by_its_unit_or_its_sites(files):
    (warning,) = files(links=LINKS, requests="From;To;slots;Viive (ms);Vältä\nAsh;Oak;4;2;Elm").warnings
    assert '"Vältä" names sites, so it might be via or avoid' in warning
    assert warning.endswith('rename = { "Viive (ms)" = "max_ms" }')
