import pytest

from spectrum_planner.tables.values import cells


@pytest.mark.parametrize(
    ("typed", "mark", "value"),
    [
        ("1,5", ",", 1.5),
        ("1,250", ",", 1.25),
        ("1,250", ".", 1250),
        ("1.250", ",", 1250),
        ("1.250,5", "", 1250.5),
        ("1\u202f250,5", "", 1250.5),
        ("1'250.5", "", 1250.5),
        ("0,125", "", 0.125),
        ("−285", ".", -285),
        ("€ 12", ".", 12),
        ("1E+3", ".", 1000),
    ],
)
def test_numbers_as_people_type_them(typed, mark, value):
    assert cells.number(typed, mark) == value


@pytest.mark.parametrize("typed", ["1,250", "4-6", "inf", "1_0", "12%", "1e400", True, "4 slots"])
def test_what_is_not_plainly_a_number_is_refused(typed):
    with pytest.raises(cells.CellError):
        cells.number(typed, "")
