"""Workbooks and tables in the engineer's own words: read at once, or after pasting the line that the error gives."""

import json
import warnings

import pytest

from spectrum_planner import InputError, InputWarning, Scenario, load, load_plan
from tests.support.scenarios import ask, links
from tests.support.table_forms import xlsx

pytestmark = pytest.mark.filterwarnings("ignore")
LINKS, REQUESTS = "From;To;km\nAsh;Elm;80\nElm;Oak;90", "From;To;slots\nAsh;Oak;4"
MODES = "name;gbps;slots;reach_km\nm;100;4;900"


def rows(text):
    return [
        [float(cell) if cell.replace(".", "").isdigit() else cell for cell in line.split(";")]
        for line in text.split("\n")
    ]


@pytest.fixture
def book(tmp_path):
    def read(pasted=None, strict=False, **sheets):
        named = {name.replace("_", " "): rows(text) for name, text in sheets.items()}
        (tmp_path / "s.xlsx").write_bytes(xlsx(**named, **({"settings": [[pasted]]} if pasted else {})))
        return load(tmp_path / "s.xlsx", strict=strict)

    return read


@pytest.fixture
def files(tmp_path):
    def read(settings="", **tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        lines = [settings, *(f'{name} = "{name}.csv"' for name in tables)]
        (tmp_path / "s.toml").write_text("\n".join(lines), encoding="utf-8")
        return load(tmp_path / "s.toml")

    return read


def refusal(read, *arguments, **tables):
    with pytest.raises(InputError) as raised:
        read(*arguments, **tables)
    return raised.value.faults


def test_an_ordinary_workbook_is_read_as_it_is(book):
    scenario = book(
        Cover="Metro build",
        Site_List="CLLI;Lat;Long;3R\nAsh;1;2;N\nElm;3;4;Y",
        Fiber_Spans="Spans, 2027\n\nSpan;A Location;Z Location;Length (mi);SRLG 1;Duct\n"
        "S1;Ash;Elm;100;7;D1\nS2;Elm;Oak;50;-;D1",
        Orders="Order No;A-Loc;Z-Loc;Bandwidth;# of circuits;Protection Type;Max Latency (µs);Must pass;Client\n"
        "SO1;Ash;Oak;100GbE;2;Unprotected;9000;Elm;Bank\nSO2;Elm;Ash;OTU4;1;Y;N/A;-;School\nAll are due in May",
        Optics="Mode;Line Rate (Gb/s);Baud Rate;Channel Width;Max Reach;Unit Price (USD)\n"
        ";;;GHz;km;\nZR;400;60;75;120;3000",
        Existing_Waves="Wave ID;Path;ITU Ch\nW1;Ash - Elm - Oak;31\nW2;S1;33.5",
        ITU_Grid="Channel;Frequency\nC21;192.1",
        Parameters="Start frequency;191325;GHz\nGuard band;1;slots",
    )
    assert [(link.id, link.km, link.risks) for link in scenario.links] == [
        ("S1", 160.9344, ("7", "D1")),
        ("S2", 80.4672, ("D1",)),
    ]
    assert [
        (each.id, each.max_gbps, each.protection, each.max_ms, each.via) for each in scenario.requests
    ] == [
        ("SO1#1", 100, "none", 9, ("Elm",)),
        ("SO1#2", 100, "none", 9, ("Elm",)),
        ("SO2", 100, "1+1", None, None),
    ]
    assert [(mode.gbps, mode.slots, mode.reach_km, mode.cost) for mode in scenario.modes] == [
        (400, 6, 120, 3000)
    ]
    assert [(list(hold.links), *hold[2:]) for hold in scenario.holds] == [([0, 1], 138, 8), ([0], 160, 4)]
    assert (scenario.start_thz, scenario.guard_slots, scenario.sites[1].regenerate) == (191.325, 1, True)
    assert all(
        name in " ".join(scenario.warnings)
        for name in ("Cover", "ITU Grid", "Client", "Baud Rate", "due in May")
    )


def test_so_is_one_whose_headings_leave_more_unsaid(book):
    scenario = book(
        Nodes="Node ID;City;Lat;Lon;Regen?\nLON;London;51;0;Y\nPAR;Paris;48;2;N",
        Fibre="From;To;Route miles\nLON;PAR;100",
        Demands="From;To;Service Type;Qty\nLON;PAR;100GE;2\nLON Total;;;2\nPAR;LON;OTU4;1",
        Optics="Rate;Grid (GHz);km\n100G;50;900\n100G;75;2000",
        Blocked="From (THz);To (THz)\n191.3;191.4",
        Assumptions="Band end;192.3;THz\nGuard band;12.5 GHz",
    )
    assert [(site.name, site.regenerate) for site in scenario.sites] == [("LON", True), ("PAR", False)]
    assert (scenario.links[0].km, [each.max_gbps for each in scenario.requests]) == (160.9344, [100] * 3)
    assert [(mode.name, mode.slots) for mode in scenario.modes] == [("100G", 4), ("100G-2", 6)]
    assert (scenario.slots, scenario.guard_slots, scenario.holds[0][2:]) == (80, 1, (0, 8))


def test_a_sheet_of_traffic_may_be_a_list_between_numbered_sites(book):
    scenario = book(Links="From;To\n1;2\n2;3", Traffic="Src;Dst;FS\n1;3;4\n2;3;3")
    assert [(each.source, each.max_slots) for each in scenario.requests] == [("1", 4), ("2", 3)]


def test_bare_channel_numbers_are_read_once_they_are_said_to_be_the_itus(files):
    tables = {"links": LINKS, "requests": REQUESTS, "reserved": "Channel;Spacing\n21;50"}
    assert files(refusal(files, **tables)[-1], **tables).reserved[0].channel == "C21"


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


def test_a_sheet_that_no_table_names_is_reported(book, files):
    book(Fibres=LINKS, Demands=REQUESTS, Live_channels="link;channel\nAsh-Elm;C21")
    scenario = files('links = "s.xlsx"\nrequests = "s.xlsx"')
    assert len(scenario.requests) == 1 and 'the sheet "Live channels" is not used' in scenario.warnings[0]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_row_of_sites_is_never_the_header(files, delimiter):
    requests = "Origen,Destino,Ranuras\nA,B,4\nB,Z,4".replace(",", delimiter)
    faults = refusal(files, 'line = "A|B|Z"', requests=requests)
    assert (
        faults[-1] == 'rename = { Origen = "source", Destino = "target", Ranuras = "slots" }'
        and len(faults) == 3
    )
    assert len(files(f'{faults[-1]}\nline = "A|B|Z"', requests=requests).requests) == 2
    assert "no header" in refusal(files, 'line = "A|B|Z"', requests="A,B,4\nB,Z,4")[0]


def test_a_further_sheet_is_ours_only_if_half_of_its_rows_can_be_read(book):
    """Older releases planned such a workbook, and passed over the sheet."""
    tables, header = {"links": LINKS, "requests": REQUESTS}, "From;To;Frequency;Width\n"
    good, bad = "Ash;Elm;193.1;50", "Ash;Elm;193.2;"
    (warning,) = book(**tables, Existing=f"{header}{good}\n{bad}\n{bad}").warnings
    assert warning.endswith('is not used. If it holds the reserved, set rename = { Existing = "reserved" }')
    assert "row 3, width_ghz" in refusal(book, **tables, Existing=f"{header}{good}\n{bad}")[0]


def test_two_rows_may_make_the_header(book):
    request = book(links=LINKS, requests="From;To;Slots;\n;;min;max\nAsh;Oak;2;4").requests[0]
    assert (request.min_slots, request.max_slots) == (2, 4)


def test_what_has_two_readings_is_refused_with_both(book):
    assert '"Demands 1", "Demands 2"' in refusal(book, Links=LINKS, Demands_1=REQUESTS, Demands_2=REQUESTS)[0]
    rates = "From;To;Client rate;Line rate\nAsh;Elm;10G;100G"
    assert '"Client rate" or "Line rate"' in refusal(book, Links=LINKS, Demands=rates, Modes=MODES)[0]


def test_sheets_that_are_renamed_alike_are_joined(book):
    pasted = 'rename = { North = "requests", South = "requests" }'
    assert len(book(pasted, Links=LINKS, North=REQUESTS, South=REQUESTS).requests) == 2


def test_a_pivot_table_is_traffic_unless_the_requests_are_there_too(book):
    pivot = "Sum of Gb/s;Column Labels\nRow Labels;Elm;Oak;Grand Total\n"
    pivot += "Ash;100;200;300\nElm;-;100;100\nGrand Total;100;300;400"
    assert [each.max_gbps for each in book(Links=LINKS, Pivot=pivot, Modes=MODES).requests] == [100, 200, 100]
    assert len(book(Links=LINKS, Pivot=pivot, Modes=MODES, Demands=REQUESTS).requests) == 1


def test_one_cause_is_one_message(files):
    (fault,) = refusal(files, links=LINKS, requests="From;To;Rate\n" + "Ash;Elm;100G\n" * 113)
    assert "row 2, gbps: a request in Gb/s needs" in fault and "107 more" in fault
    unknown = "".join(f"Ash;Town {number};4\n" for number in range(113))
    assert len(refusal(files, links=LINKS, requests="From;To;slots\n" + unknown)) == 5


def test_a_faulty_table_is_no_fault_of_those_that_depend_on_it(files):
    tables = {"links": LINKS, "requests": "From;To;gbps\nAsh;Elm;100"}
    assert len(refusal(files, 'modes = "gone.csv"', **tables)) == 1
    bands, reserved = "name;low;high\nC;ask;196\nL;186;190", "channel\nC21"
    assert len(refusal(files, modes=MODES, bands=bands, reserved=reserved, **tables)) == 1


@pytest.mark.parametrize("units", [";;km;ms", ";;-;-"])
def test_a_row_of_units_may_repeat_those_of_the_headings(files, units):
    links = f"From;To;Length (km);Latency (ms)\n{units}\nAsh;Oak;80;2"
    assert [(link.km, link.ms) for link in files(links=links, requests=REQUESTS).links] == [(80, 2)]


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


def test_too_wide_a_matrix_is_refused_at_its_first_row(files, book):
    header = ";".join(f"S{number}" for number in range(1_100))
    assert (
        "row 1: over the limit of 1,000 columns"
        in refusal(files, links=LINKS, traffic=f'{header}\n"unread')[0]
    )
    assert "row 1: over the limit of 1,000 columns" in refusal(book, links=LINKS, traffic=header)[0]


def test_a_file_of_a_topology_points_to_import(tmp_path):
    (tmp_path / "net.json").write_text(json.dumps({"nodes": [], "links": []}))
    assert "spectrum-planner import" in refusal(load, tmp_path / "net.json")[0]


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


def test_channels_numbered_from_one_are_labels_beside_their_frequencies(files):
    tables, header = {"links": LINKS, "requests": REQUESTS}, "Channel;Frequency;Width\n"
    scenario = files(**tables, reserved=f"{header}C1;193.1;50\nC21;193.2;50")
    assert [hold[2:] for hold in scenario.holds] == [(142, 4), (150, 4)]
    assert "channel is not used" in scenario.warnings[0]
    assert "Keep one" in refusal(files, **tables, reserved=f"{header}C31;193.1;50\nC3;193.2;50")[0]


def test_two_words_for_one_column_may_share_a_heading(files):
    (link,) = files(links="From;To;OTDR length (m);Duct / SRLG\nAsh;Oak;71200;M62", requests=REQUESTS).links
    assert (link.km, link.risks) == (71.2, ("M62",))


def test_the_pasted_line_keeps_a_rule_in_another_language(files):
    tables = {"links": LINKS, "requests": "Réf.;Origine;Extrémité;slots;Site de passage\nD1;Ash;Oak;4;Elm"}
    (request,) = files(refusal(files, **tables)[-1], **tables).requests
    assert (request.id, request.via) == ("D1", ("Elm",))


def test_an_offset_with_no_grid_is_not_used_as_in_older_releases(files):
    scenario = files(links=LINKS, requests="From;To;slots;grid_offset_ghz\nAsh;Oak;4;75")
    assert not scenario.requests[0].grid_offset_ghz
    assert "grid_offset_ghz is not used" in scenario.warnings[0]


def test_a_rule_in_a_language_with_no_hints_is_told_by_its_unit_or_its_sites(files):
    (warning,) = files(links=LINKS, requests="From;To;slots;Viive (ms);Vältä\nAsh;Oak;4;2;Elm").warnings
    assert '"Vältä" names sites, so it might be via or avoid' in warning
    assert warning.endswith('rename = { "Viive (ms)" = "max_ms" }')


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


def test_origination_and_termination_are_the_ends(book):
    (request,) = book(links=LINKS, Services="Origination;Termination;slots\nAsh;Oak;4").requests
    assert (request.source, request.target) == ("Ash", "Oak")


def test_a_lit_channel_follows_the_sites_under_via(book):
    lit = "From;To;Via;Channel\nAsh;Oak;Elm;C21\nAsh;Elm;-;C22"
    scenario = book(links=f"{LINKS}\nOak;Ash;70", requests=REQUESTS, Existing_channels=lit)
    assert [list(hold.links) for hold in scenario.holds] == [[0, 1], [0]]


def test_rows_marked_as_withdrawn_are_said_to_count(book):
    scenario = book(links="From;To;Status\nAsh;Elm;In service\nElm;Oak;Decommissioned", requests=REQUESTS)
    assert len(scenario.links) == 2
    assert 'rows that say "Decommissioned" count like any other' in scenario.warnings[0]


def test_lambdas_numbered_from_one_are_labels_beside_their_channels(files):
    tables, header = {"links": LINKS, "requests": REQUESTS}, "Lambda;ITU Ch\n"
    scenario = files(**tables, reserved=f"{header}L1;C21\nL2;C14")
    assert [hold[2:] for hold in scenario.holds] == [(60, 8), (4, 8)]
    assert "center_thz is not used" in scenario.warnings[0]
    assert "Keep one" in refusal(files, **tables, reserved=f"{header}186.5;C21")[0]


def test_a_sheet_named_for_services_is_not_taken_for_the_links(book):
    sheets = {
        "Dark_fibre": "Here;There;km\nAsh;Elm;80\nElm;Oak;90",
        "Services": "From;To;Need (GHz)\nAsh;Oak;50",
    }
    line = refusal(book, **sheets)[-1]
    assert '"Dark fibre" = "links"' in line
    assert 'Services = "requests"' in line


def test_a_lit_channels_list_of_sites_is_its_route_or_is_suggested_as_that(book):
    sheets = {"links": LINKS, "Services": "From;To;Spectrum needed [GHz]\nAsh;Oak;50"}
    lit = "Media channel;Nodes traversed;Frequency;Width\nMC-1;Elm, Oak;193.1;50"
    assert [(hold.row.id, list(hold.links)) for hold in book(**sheets, Lit=lit).holds] == [("MC-1", [1])]
    (warning,) = book(**sheets, Lit=lit.replace("Nodes traversed", "Trail")).warnings
    assert warning.endswith('rename = { Trail = "route" }')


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
