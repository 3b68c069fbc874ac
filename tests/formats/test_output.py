import csv
import errno
import io
import os

import openpyxl
import pytest

from spectrum_planner import InputError
from spectrum_planner.formats.output import write_files
from spectrum_planner.formats.spreadsheet import csv_bytes, workbook_bytes

FORMULAS = ["=1+1", "+1", "-1+2", "@SUM(A1)"]


def test_a_full_disk_leaves_earlier_results_and_no_scraps(tmp_path, monkeypatch):
    earlier = {tmp_path / "a": b"old", tmp_path / "b": b"old"}
    write_files(earlier)
    room = [None]

    def fill_up(_):
        if not room:
            raise OSError(errno.ENOSPC, "No space left on device")
        room.pop()

    monkeypatch.setattr(os, "fsync", fill_up)
    with pytest.raises(InputError, match="No space left"):
        write_files(dict.fromkeys(earlier, b"new"))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == earlier


def test_an_input_is_not_overwritten_under_another_name(tmp_path):
    (tmp_path / "in.csv").write_text("mine")
    (tmp_path / "alias").symlink_to(tmp_path)
    with pytest.raises(InputError, match="this is an input"):
        write_files({tmp_path / "alias" / "in.csv": b""}, [tmp_path / "in.csv"])
    assert (tmp_path / "in.csv").read_text() == "mine"


def test_text_is_never_a_formula():
    _, row = csv.reader(io.StringIO(csv_bytes("abcde", [[*FORMULAS, -285]]).decode()))
    assert row == [*(f"'{text}" for text in FORMULAS), "-285"]
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_bytes({"s": ("abcd", [FORMULAS])}))).active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [(text, "s") for text in FORMULAS]


def test_a_file_that_cannot_be_replaced_leaves_the_whole_folder_as_it_was(tmp_path, monkeypatch):
    write_files({tmp_path / name: b"old" for name in ("first", "open")})
    replace = os.replace

    def refuse_the_open_file(source, target):
        if target.name == "open":
            raise PermissionError(13, "Permission denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refuse_the_open_file)
    with pytest.raises(InputError, match=r"open: cannot be written .* close the file"):
        write_files({tmp_path / name: b"new" for name in ("first", "added", "open")})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"first": b"old", "open": b"old"}
