"""Write a scenario as one file, of the kind that its suffix names."""

import json
from pathlib import Path

from spectrum_planner.errors import InputError
from spectrum_planner.formats.scenario_workbook import scenario_workbook
from spectrum_planner.model.documents import Document
from spectrum_planner.scenario.scenario import Scenario


def scenario_bytes(scenario: Scenario, path: Path) -> bytes:
    suffix = path.suffix.lower()
    if suffix == ".json":
        return json_bytes(scenario.to_dict())
    if suffix == ".toml":
        import tomli_w

        return tomli_w.dumps(scenario.to_dict()).encode()
    if suffix == ".xlsx" and not scenario.gnpy:
        return scenario_workbook(scenario)
    kinds = ".toml or .json, which keep what export-gnpy needs" if scenario.gnpy else ".toml, .json or .xlsx"
    raise InputError(f"{path}: a scenario cannot be written with this suffix. Use {kinds}.")


def json_bytes(document: Document, ascii_only: bool = False) -> bytes:
    """JSON with each row of a table on its own line, which is compact and still compares well."""
    encode = json.JSONEncoder(ensure_ascii=ascii_only, check_circular=False).encode

    def value_text(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            # A quote inside text is escaped, so this only ever matches between two objects.
            opening = "{" + encode(next(iter(value[0]), "")) + ":"
            return "[\n  " + encode(value)[1:-1].replace(f"}}, {opening}", f"}},\n  {opening}") + "\n ]"
        return encode(value)

    entries = (f" {encode(key)}: {value_text(value)}" for key, value in document.items())
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()
