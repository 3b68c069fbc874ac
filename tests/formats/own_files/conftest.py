"""Readers of tables that are given as text: `book` makes a workbook of them, and `files` a CSV file of each."""

import pytest

from spectrum_planner import load
from tests.support.table_forms import xlsx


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
