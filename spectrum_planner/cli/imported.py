"""Write the scenario that `import` or `import-gnpy` made."""

from pathlib import Path
from typing import TYPE_CHECKING

from spectrum_planner.errors import warn

if TYPE_CHECKING:
    from spectrum_planner.scenario.scenario import Scenario


def write_imported(scenario: "Scenario", output: Path) -> None:
    from spectrum_planner.formats.output import check_writable, write_files
    from spectrum_planner.formats.scenario_writer import scenario_bytes
    from spectrum_planner.formats.text import read_bytes

    files = {output: scenario_bytes(scenario, output)}
    check_writable(files, scenario.files)
    # People edit an imported scenario, so an earlier one is kept.
    if output.is_file() and (earlier := read_bytes(output)) != files[output]:
        files = {output.with_name(f"{output.name}.bak"): earlier} | files
        warn(f"{output} exists already, and is kept as {output.name}.bak.")
    write_files(files, scenario.files)
