"""Cells that a workbook shows in one way and stores in another. None may silently become a default."""

import re
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from spectrum_planner import InputError, InputWarning, load

HEADER = ["id", "source", "target", "max_slots", "min_slots", "profit"]


def workbook(*rows, settings=(("line", "A|B"), ("slots", 8))):
    book = openpyxl.Workbook()
    book.active.title = "requests"
    for sheet, its in ((book.active, [HEADER, *rows]), (book.create_sheet("settings"), settings)):
        for row in its:
            sheet.append(row)
    return book


def saved(book, folder, rewrite=lambda xml: xml):
    book.save(folder / "plain.xlsx")
    with zipfile.ZipFile(folder / "plain.xlsx") as source, zipfile.ZipFile(folder / "s.xlsx", "w") as target:
        for name in source.namelist():
            data = source.read(name)
            target.writestr(name, rewrite(data.decode()) if name.endswith("sheet1.xml") else data)
    return folder / "s.xlsx"


SPELLINGS = {
    "plain": lambda xml: xml,
    "prefixed": lambda xml: re.sub(r"<(/?)(\w)", r"<\1x:\2", xml).replace("xmlns=", "xmlns:x="),
    "no references": lambda xml: re.sub(r' r="\w+"', "", xml),
    "single quotes": lambda xml: xml.replace('"', "'"),
    "indented": lambda xml: re.sub(r"(<(?:c|f|v|row)\b)", r"\n  \1", xml),
    "typed as text": lambda xml: re.sub(r"><f>(.*?)</f><v ?/?>(</v>)?", r' t="str"><f>\1</f>', xml),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("cell", ["=2*3", "#DIV/0!"])
def test_a_cell_with_no_value_is_named_however_the_xml_is_spelt(tmp_path, cell, spelling):
    with pytest.raises(InputError, match="sheet requests, row 2, profit: holds a"):
        load(saved(workbook(["r", "A", "B", 4, 1, cell]), tmp_path, SPELLINGS[spelling]))


def test_a_newer_kind_of_error_is_named_too(tmp_path):
    path = saved(
        workbook(["r", "A", "B", 4, 1, "#N/A"]), tmp_path, lambda xml: xml.replace("#N/A", "#SPILL!")
    )
    with pytest.raises(InputError, match="row 2, profit: holds a spreadsheet error"):
        load(path)


def test_a_value_merged_across_fills_each_column(tmp_path):
    book = workbook(["r", "A", "B", 4, None, 3])
    book["requests"].merge_cells("D2:E2")
    assert load(saved(book, tmp_path)).requests[0].min_slots == 4


def test_hidden_rows_columns_and_sheets_are_used_with_a_warning(tmp_path):
    book = workbook(["r", "A", "B", 4, 1, 3])
    book["requests"].row_dimensions[2].hidden = book["requests"].column_dimensions["F"].hidden = True
    book["settings"].sheet_state = "hidden"
    with pytest.warns(InputWarning) as seen:
        assert load(saved(book, tmp_path)).requests[0].profit == 3
    said = " ".join(str(each.message) for each in seen)
    assert (
        "row 2 is hidden" in said
        and 'are used: "profit"' in said
        and "settings: this sheet is hidden" in said
    )


def old_excel(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("requests")
    for column, (heading, cell) in enumerate(zip(HEADER, ["r", "A", "B", None, None])):
        sheet.write(0, column, heading)
        if cell:
            sheet.write(1, column, cell)
    sheet.write_merge(1, 1, 3, 4, 4)
    sheet.row(1).hidden = True
    book.save(path)


def open_document(path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="requests")
    for cells, look in ((HEADER[:5], "visible"), (["r", "A", "B", "4"], "collapse")):
        sheet.addElement(row := table.TableRow(visibility=look))
        for value in cells:
            row.addElement(cell := table.TableCell(numbercolumnsspanned=2 if value == "4" else 1))
            cell.addElement(text.P(text=value))
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


@pytest.mark.parametrize(("name", "write"), [("r.xls", old_excel), ("r.ods", open_document)])
def test_the_other_kinds_of_workbook_merge_and_hide_alike(tmp_path, name, write):
    write(tmp_path / name)
    (tmp_path / "s.toml").write_text(f'line = ["A", "B"]\nrequests = "{name}"')
    with pytest.warns(InputWarning, match="row 2 is hidden"):
        assert load(tmp_path / "s.toml").requests[0].min_slots == 4


def test_an_empty_profit_among_filled_ones_is_named(tmp_path):
    with pytest.warns(InputWarning, match="row 3, profit: is empty, and is taken as 1"):
        load(saved(workbook(["r", "A", "B", 4, 1, 3], ["s", "A", "B", 4, 1]), tmp_path))


def test_settings_that_have_lost_their_keys_are_named(tmp_path):
    book = workbook(["r", "A", "B", 4, 1, 3], settings=[["value"], [8]])
    book.create_sheet("line").append(["A", "B"])
    with pytest.warns(InputWarning, match='"8": no key stands beside it'):
        assert load(saved(book, tmp_path)).slots == 384


@pytest.mark.parametrize("merged", [False, True])
def test_a_setting_is_read_across_a_spacer_or_a_merged_key(tmp_path, merged):
    book = workbook(settings=[("line", "A|B") if merged else ("line", None, "A|B"), ("slots", None, 16)])
    if merged:
        book["settings"].merge_cells("A2:B2")
    assert load(saved(book, tmp_path)).slots == 16


@pytest.mark.parametrize(
    ("row", "told"),
    [
        (("slots", 16, "guard_slots", 1), '"1" is not used'),
        (("slots", None, 16), '"16" is not used'),
        (("#REF!", 16), "the row is not used, since its key holds a spreadsheet error"),
    ],
)
def test_a_setting_that_cannot_be_read_is_named(tmp_path, row, told):
    with pytest.warns(InputWarning, match=f"row 2: {told}"):
        load(saved(workbook(settings=[("line", "A|B"), row]), tmp_path))


def test_a_value_merged_into_an_unlike_column_stays_in_its_own(tmp_path):
    book = workbook(["r", "A", "B", 4, 2, None])
    book["requests"].merge_cells("E2:F2")
    with pytest.warns(InputWarning, match="row 2, profit: it is merged with the cell before it"):
        (request,) = load(saved(book, tmp_path)).requests
    assert (request.min_slots, request.profit) == (2, 1)


def test_an_error_in_a_heading_is_named_by_its_place(tmp_path):
    book = workbook(["r", "A", "B", 4, 2, 3])
    book["requests"]["F1"] = "#REF!"
    with pytest.warns(
        InputWarning, match="row 1, column 6: it is not used, since its heading holds a spreadsheet"
    ):
        load(saved(book, tmp_path))
