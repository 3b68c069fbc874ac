"""Write a whole scenario as one workbook: a sheet for each table, and a two-column sheet of settings."""

import re
from collections.abc import Sequence

from spectrum_planner.formats.spreadsheet import workbook_bytes
from spectrum_planner.model.documents import Document
from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Site
from spectrum_planner.scenario import schemas
from spectrum_planner.scenario.checks.settings import saved_settings
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.tables.columns import Schema
from spectrum_planner.tables.values.cells import NO_RULE, is_placeholder
from spectrum_planner.words import join_names


def scenario_workbook(scenario: Scenario, notes: Sequence[str] = ()) -> bytes:
    document = scenario.to_dict()
    sheets = {
        "settings": (
            ["key", "value"],
            [[key, document[key]] for key in ("format", *saved_settings(scenario))],
        )
    }
    if _sites_follow_from_links(scenario):
        del document["sites"]
    for name in schemas.TABLES:
        if name in document:
            sheets[name] = table_cells(document[name], schemas.TABLES[name].schema)
    if notes:
        sheets["notes"] = (["What each sheet holds"], [[note] for note in notes])
    return workbook_bytes(sheets)


def _sites_follow_from_links(scenario: Scenario) -> bool:
    """Whether the links alone give the same sites. A sheet of them would then only go stale."""
    ends = dict.fromkeys(name for link in scenario.links for name in (link.source, link.target))
    return Network([Site(name) for name in ends], scenario.links).sites == scenario.sites


def table_cells(records: list[Document], schema: Schema) -> tuple[list[str], list[list[object]]]:
    """Records as a header and rows. An optional column that no record fills is left out."""
    used = {key for record in records for key in record}
    header = [column.name for column in schema.columns if column.needed or column.name in used]
    usual = {column.name: column.if_empty for column in schema.columns}
    values = ([record.get(name, usual.get(name)) for name in header] for record in records)
    groups = [name in ("risks", "diverse") for name in header]
    return header, [list(map(_cell, row, groups)) for row in values]


def _cell(value: object, is_groups: bool) -> object:
    """A closing | keeps a group such as "D1/D2" or "0" from being read as two, or as none."""
    if not isinstance(value, list):
        return value
    is_unclear = (
        is_groups
        and len(value) == 1
        and (re.search(r"[\s/+&]", value[0]) or is_placeholder(value[0], NO_RULE))
    )
    return join_names(value) + "|" * bool(is_unclear)
