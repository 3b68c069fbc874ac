from dataclasses import fields
from inspect import signature

import pytest

from spectrum_planner import Scenario
from spectrum_planner.model.settings import Settings
from spectrum_planner.scenario import schemas


@pytest.mark.parametrize("table", schemas.TABLES)
def test_each_column_is_a_field_of_its_row_type(table):
    schema, row_type = schemas.TABLES[table]
    assert {column.name for column in schema.columns} == {field.name for field in fields(row_type)}


def test_each_setting_is_a_field_and_a_keyword():
    assert {field.name for field in fields(Settings)} == set(schemas.SETTING_NAMES)
    assert {*schemas.SETTING_NAMES, *schemas.TABLES} <= signature(Scenario).parameters.keys()
