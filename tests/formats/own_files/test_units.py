"""Units in a heading, or in a row below it."""

import pytest

from tests.formats.own_files.tables import LINKS, MODES, REQUESTS, refusal

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.mark.parametrize("units", [";;km;ms", ";;-;-"])
def test_a_row_of_units_may_repeat_those_of_the_headings(files, units):
    links = f"From;To;Length (km);Latency (ms)\n{units}\nAsh;Oak;80;2"
    assert [(link.km, link.ms) for link in files(links=links, requests=REQUESTS).links] == [(80, 2)]


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Length (ft)", 10_000, "km", 3.048),
        ("Distance [kft]", 10, "km", 3.048),
        ("Latency (ns)", 400_000, "ms", 0.4),
        ("ms (s)", 0.002, "ms", 2),
    ],
)
def test_a_headings_unit_is_converted(files, heading, cell, field, value):
    (link,) = files(links=f"From;To;{heading}\nAsh;Oak;{cell}", requests=REQUESTS).links
    assert getattr(link, field) == value


@pytest.mark.parametrize(
    ("settings", "heading", "cell"),
    [
        ("", "Max latency (RTT)", 5),
        ("", "max_ms (round trip)", 5),
        ("", "RTD limit (µs)", 5000),
        ("", "Max round-trip delay", "5000 us"),
        ("", "Latency SLA (ms, RTT)", 5),
        ('rename = { "Latence (µs RTT)" = "max_ms" }', "Latence (µs RTT)", 5000),
    ],
)
def test_a_round_trip_is_twice_our_delay(files, settings, heading, cell):
    scenario = files(settings, links=LINKS, requests=f"From;To;slots;{heading}\nAsh;Oak;4;{cell}")
    assert (scenario.requests[0].max_ms, scenario.warnings) == (2.5, ())


def test_a_lone_m_below_a_length_is_metres(book):
    scenario = book(links="From;To;Length\n;;m\nAsh;Elm;80000\nElm;Oak;90500", requests=REQUESTS)
    assert [link.km for link in scenario.links] == [80, 90.5]


def test_a_length_that_must_be_in_metres_gets_a_warning(book):
    (warning,) = book(links="From;To;Length\nAsh;Elm;80000\nElm;Oak;90500", requests=REQUESTS).warnings
    assert "row 2: the link is over 20,000 km long" in warning


def test_a_unit_that_is_not_known_is_named(book):
    sheets = {"links": LINKS, "requests": REQUESTS, "modes": MODES.replace("reach_km", "Reach (kmi)")}
    (warning,) = book(**sheets).warnings
    assert warning.endswith(
        '"kmi" is not a unit that is known, and is not used. Bare numbers are read as km.'
    )
    assert '"kmi"' in refusal(book, strict=True, **sheets)[0]
