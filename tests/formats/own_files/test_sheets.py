"""Which sheet is which table, where its header is, and what is said of the rest."""

import json

import pytest

from spectrum_planner import load
from tests.formats.own_files.tables import LINKS, MODES, REQUESTS, refusal

pytestmark = pytest.mark.filterwarnings("ignore")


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


def test_rows_marked_as_withdrawn_are_said_to_count(book):
    scenario = book(links="From;To;Status\nAsh;Elm;In service\nElm;Oak;Decommissioned", requests=REQUESTS)
    assert len(scenario.links) == 2
    assert 'rows that say "Decommissioned" count like any other' in scenario.warnings[0]


def test_a_sheet_named_for_services_is_not_taken_for_the_links(book):
    sheets = {
        "Dark_fibre": "Here;There;km\nAsh;Elm;80\nElm;Oak;90",
        "Services": "From;To;Need (GHz)\nAsh;Oak;50",
    }
    line = refusal(book, **sheets)[-1]
    assert '"Dark fibre" = "links"' in line
    assert 'Services = "requests"' in line
