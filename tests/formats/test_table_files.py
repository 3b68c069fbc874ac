"""An ordinary file gives the same scenario as a clean one, or a message that names the cause."""

import datetime
import io
import json
import zipfile

import pytest

from spectrum_planner import InputError, InputWarning, limits, load
from tests.support.table_forms import BOOKS, FORMS, delimited, xlsx

HEADER = "id,source,target,max_slots,profit\n"


@pytest.fixture
def read(tmp_path):
    def requests(table, name="requests.csv", line=("Paris", "Zürich", "NA"), **keys):
        (tmp_path / name).write_bytes(table.encode() if isinstance(table, str) else table)
        (tmp_path / "s.json").write_text(json.dumps({"line": line, "requests": name, **keys}))
        return load(tmp_path / "s.json").requests

    return requests


def brief(requests):
    return [(each.id, each.source, each.target, each.max_slots, each.profit) for each in requests]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_alike(read, form):
    rows = [["007", "Washington, DC", "Zürich", 6, 2.5], ["b", "東京", "NA", 4, 1]]
    table = FORMS[form]([HEADER.strip().split(","), *rows])
    assert brief(read(table, form, ["Washington, DC", "Zürich", "東京", "NA"])) == list(map(tuple, rows))


@pytest.mark.parametrize(
    "table",
    [
        "ID , From,TO,Max Slots,PROFIT\n7, paris ,ZU\u0308RICH,6.0,1\n",
        "Request ID,Node A,Node Z,max-slots,Profit (EUR)\n7,Paris\u00a0,\u200bZürich,\u00a06,1.0\n",
        "id;source;target;max_slots;profit\n7;Paris;Zürich;6,0;1,00\n;;;;\n",
        HEADER + '"7","Paris" ,"Zürich",6,',
    ],
)
def test_spelling_and_spacing_do_not_matter(read, table):
    assert brief(read(table)) == [("7", "Paris", "Zürich", 6, 1)]


@pytest.mark.parametrize(
    ("page", "site"), [("cp1252", "Zürich"), ("cp1250", "Łódź"), ("cp1251", "Москва"), ("cp932", "東京")]
)
def test_a_code_page_is_told_by_the_declared_sites(read, page, site):
    assert read(f"{HEADER}1,Paris,{site},4,1\n".encode(page), line=["Paris", site])[0].target == site


def test_a_guessed_code_page_is_said_and_can_be_set(read):
    table = f"{HEADER}café,Paris,NA,4,1\n".encode("cp1252")
    with pytest.warns(InputWarning, match="read as cp1252"):
        assert read(table, line=["Paris", "NA"])[0].id == "café"
    assert read(table, line=["Paris", "NA"], encoding="cp1251")[0].id == "cafй"


def test_the_ways_to_say_yes_and_no(read):
    words = ["yes", "TRUE", "1", "x", "Y", "no", "FALSE", "0", ""]
    table = "source,target,slots,required\n" + "".join(f"Paris,NA,1,{word}\n" for word in words)
    assert [request.required for request in read(table)] == [True] * 5 + [False] * 4


@pytest.mark.parametrize("kind", BOOKS)
def test_sites_typed_as_numbers_are_text_in_the_order_given(tmp_path, kind):
    sheets = {
        "links": [["from", "to"], [1, 2], [2, 10]],
        "requests": [["id", "from", "to", "slots"], [5, 10, 1, 6.0]],
    }
    (path := tmp_path / f"s.{kind}").write_bytes(BOOKS[kind](settings=[["guard_slots", 1]], **sheets))
    scenario = load(path)
    assert [site.name for site in scenario.sites] == ["1", "2", "10"] and scenario.guard_slots == 1
    assert brief(scenario.requests) == [("5", "10", "1", 6, 1)]


def test_all_faults_come_at_once_with_file_row_and_column(read):
    rows = [
        "a,Paris,Paris,1,4,1",
        "a,Paris,NA,1,4,1",
        "c,Paris,NA,5,4,1",
        "d,Paris,NA,1,4,-1",
        "e,Paris,NA,1,4,NaN",
    ]
    rows += ["f,Paris,NA,1,2.5,1", "g,Pariss,NA,1,4,1", "h,Paris"]
    with pytest.raises(InputError) as raised:
        read("id,source,target,min_slots,max_slots,profit\n" + "\n".join(rows))
    columns = ["target", "id", "min_slots", "profit", "profit", "max_slots", "source", "target"]
    places = [f"requests.csv, row {row}, {column}: " for row, column in enumerate(columns, start=2)]
    assert all(place in fault for place, fault in zip(places, raised.value.faults, strict=True))
    assert raised.value.faults[6].endswith('no site "Pariss". Did you mean "Paris"?')


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("source,target,slots,proft\nParis,NA,1,2\n", 'proft: no such column. Did you mean "profit"'),
        ("source,from,target,slots\nParis,Paris,NA,1\n", "are the same column"),
        ("source,target,slots,max_slots\nParis,NA,1,2\n", "contradicts"),
        ("source,target,slots (GHz)\nParis,NA,50\n", "wrong unit"),
        (HEADER + '1,Paris,NA,4,"1,250"\n', "could be 1250 or a decimal"),
        (HEADER + "1,Paris,NA,4,1,5\n", "beyond the last heading"),
        (HEADER + '1,"Paris,NA,4,1\n', "a quote is not closed"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary file"),
        (b"PK\x03\x04 cut off", "damaged"),
        ("", "it is empty"),
        (xlsx(requests=[["from", "to", "slots"], ["Paris", "NA", datetime.date(2027, 4, 6)]]), "is a date"),
        (
            xlsx(requests=[["from", "to", "slots", "profit"], ["Paris", "NA", 1, "=1+1"]]),
            "formula with no saved value",
        ),
        (xlsx(requests=[["from", "to", "slots", "profit"], ["Paris", "NA", 1, "#N/A"]]), "spreadsheet error"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_what_is_unclear_is_refused(read, table, message):
    with pytest.raises(InputError, match=message):
        read(table)


def test_a_misspelt_key_is_named_but_a_column_of_notes_is_fine(read):
    with pytest.raises(InputError, match=r'gaurd_slots: no such key\. Did you mean "guard_slots"'):
        read(HEADER, gaurd_slots=1)
    with pytest.warns(InputWarning, match='not used for planning: "customer"'):
        assert len(read("source,target,slots,customer\nParis,NA,1,Acme\n")) == 1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"format": 2}, "Upgrade"),
        ({"slots": 65_537}, "over the limit of 65,536"),
        ({"line": list(range(10_002))}, "10,000 links"),
        ({"line": list(range(5_000)), "slots": 65_536}, "4,999 links × 65,536 slots"),
        ({"bands": [{"name": "C", "low_thz": 191, "high_thz": 192}] * 33}, "over the limit of 32 bands"),
        ({"reserved": [{"route": ["L"] * 30_001, "n": 0, "m": 1}]}, "lists over 30,000 names"),
        ({"gnpy": json.loads("[" * 50 + "]" * 50)}, "nested over 32 levels"),
    ],
)
def test_limits_are_refused(read, keys, message):
    with pytest.raises(InputError, match=message):
        read(HEADER, **keys)


def test_too_many_requests_are_refused(read):
    with pytest.raises(InputError, match="over the limit of 1,000,000 requests"):
        read("source,target,slots\n" + "Paris,NA,1\n" * 1_000_100)


def test_a_large_file_is_refused_also_once_unzipped(read, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 2**21)
    with pytest.raises(InputError, match="over the limit of 1 MB once unzipped"):
        read(packed.getvalue())
    with pytest.raises(InputError, match="over the limit of 1 MB"):
        read(delimited([["x" * 100]] * 20_000))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.filterwarnings("ignore:.*not UTF-8")
def test_toml_and_json_in_any_encoding(tmp_path, encoding):
    texts = {
        "s.toml": 'line = ["Zürich", "B"]\r\nrequests = []\r\n',
        "s.json": '{"line": ["Zürich", "B"], "requests": []}',
    }
    for name, text in texts.items():
        (tmp_path / name).write_bytes(text.encode(encoding))
        assert load(tmp_path / name).sites[0].name == "Zürich"


def test_a_row_of_totals_is_skipped_but_a_request_called_total_is_not(read):
    rows = HEADER + "a,Paris,NA,4,1.5\nb,Paris,NA,２,1\n"
    with pytest.warns(InputWarning, match="row 4: this row of totals is skipped"):
        assert [request.max_slots for request in read(rows + "Total,,,6,2.5\n")] == [4, 2]
    assert len(read(rows + "Total,Paris,NA,6,2.5\n")) == 3


def test_a_row_that_is_commented_out_is_mentioned(read):
    with pytest.warns(InputWarning, match="row 2: .* skipped as a remark"):
        assert read(HEADER + "# a,Paris,NA,4,1\n") == ()


def test_settings_may_have_their_values_first(tmp_path):
    sheets = {"links": [["from", "to"], ["A", "B"]], "requests": [["from", "to", "slots"]]}
    (tmp_path / "s.xlsx").write_bytes(xlsx(settings=[["value", "key"], [96, "slots"]], **sheets))
    assert load(tmp_path / "s.xlsx").slots == 96
