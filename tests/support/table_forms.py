"""Write a table as each kind of spreadsheet program would, with libraries that the product does not use."""

import csv
import io

import odf.opendocument
import odf.table
import odf.text
import openpyxl
import xlwt


def delimited(rows, delimiter=",", encoding="utf-8", newline="\n", decimal=".", before=""):
    text = io.StringIO()
    typed = (
        [str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(typed)
    return (before + text.getvalue()).encode(encoding)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for at, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(at, column, cell)
    return saved(book)


def ods(**sheets):
    book = odf.opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := odf.table.Table(name=name))
        for row in rows:
            sheet.addElement(line := odf.table.TableRow())
            for value in row:
                kind = (
                    {"valuetype": "float", "value": value}
                    if type(value) in (int, float)
                    else {"valuetype": "string"}
                )
                line.addElement(cell := odf.table.TableCell(**kind))
                cell.addElement(odf.text.P(text="" if value is None else str(value)))
    return saved(book)


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


BOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}
FORMS = {
    "plain.csv": delimited,
    "bom.csv": lambda rows: delimited(rows, encoding="utf-8-sig", newline="\r\n"),
    "mac.csv": lambda rows: delimited(rows, newline="\r"),
    "german.csv": lambda rows: delimited(rows, ";", decimal=","),
    "declared.csv": lambda rows: delimited(rows, ";", before="sep=;\n"),
    "unicode.txt": lambda rows: delimited(rows, "\t", "utf-16", "\r\n"),
    "unmarked.tsv": lambda rows: delimited(rows, "\t", "utf-16-be"),
    "titled.csv": lambda rows: delimited(
        [["Orders for 2027"], [], *(["", *row, ""] for row in rows), [], ["", ""]]
    ),
    **{
        f"book.{kind}": lambda rows, write=write: write(Sheet1=[["Orders"], [], *rows])
        for kind, write in BOOKS.items()
    },
}
