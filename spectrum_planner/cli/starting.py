"""The command `init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from spectrum_planner.cli import console
from spectrum_planner.errors import InputError

_STARTER = Path(__file__).parent.parent / "starter"


def init(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", readable=False, help="Where to write the scenario.")
    ],
    workbook: Annotated[bool, typer.Option("--workbook", help="Write it as one Excel workbook.")] = False,
) -> None:
    """Write a commented starter scenario to edit.

    \b
    Examples:
      spectrum-planner init my-network
      spectrum-planner init my-network --workbook
    """
    import os

    from spectrum_planner.formats.output import write_files
    from spectrum_planner.formats.scenario_file import load
    from spectrum_planner.formats.scenario_workbook import scenario_workbook

    starter = load(_STARTER / "scenario.toml")
    if workbook:
        files = {folder / "scenario.xlsx": scenario_workbook(starter, _NOTES)}
    else:
        files = {folder / path.name: path.read_bytes() for path in starter.files}
    if taken := [path for path in files if os.path.lexists(path)]:
        raise InputError(f"{taken[0]}: this file exists already. Choose another folder, or move it away.")
    write_files(files)
    console.say(f"Written to {folder}: {', '.join(path.name for path in files)}")
    console.say(f"Next: spectrum-planner plan {shlex.quote(str(next(iter(files))))}")


_NOTES = (
    "settings: the band. The full C band is 384 slots of 12.5 GHz from 191.3 THz.",
    "With the setting strict, a sheet or column that is not used is an error. Start its name with # if it is a note.",
    "links: the fibre pairs.",
    "requests: sized in slots or in Gb/s. Profit is for each slot, or for each Gb/s.",
    "reserved: live channels and unusable ranges, which are never moved. Optional.",
    "modes: transceiver modes, for requests in Gb/s. These figures are illustrative; use your vendor's.",
)
