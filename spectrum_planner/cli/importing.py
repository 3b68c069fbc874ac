"""The command `import`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from spectrum_planner.cli import console, gnpy
from spectrum_planner.cli.imported import write_imported
from spectrum_planner.errors import InputError, warn


def import_network(
    network: Annotated[
        Path,
        typer.Argument(
            metavar="NETWORK", readable=False, help="SNDlib, GML, GraphML, node-link JSON, Net2Plan or GNPy."
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="SCENARIO", help="A .toml, .json or .xlsx file.")
    ],
    fibre_factor: Annotated[
        float,
        typer.Option(
            "--fibre-factor",
            "--fiber-factor",
            metavar="FACTOR",
            help="Fibre km for each km of great circle, where the file has no lengths.",
        ),
    ] = 1,
    gbps_per_unit: Annotated[
        float,
        typer.Option("--gbps-per-unit", metavar="GBPS", help="Gb/s for each unit of the file's demands."),
    ] = 1,
    coordinates: Annotated[
        str | None,
        typer.Option("--coordinates", metavar="KIND", help="degrees or pixels. By default it is guessed."),
    ] = None,
    length_key: Annotated[
        str | None,
        typer.Option("--length-key", metavar="KEY", help="The attribute that holds an edge's length."),
    ] = None,
    length_unit: Annotated[
        str | None,
        typer.Option("--length-unit", metavar="UNIT", help="km, m or mi, for lengths that state no unit."),
    ] = None,
) -> None:
    """Turn another tool's network file into a scenario, and say what was guessed.

    \b
    Examples:
      spectrum-planner import Abilene.gml -o abilene.toml --fibre-factor 1.3
      spectrum-planner import germany50.xml -o germany.xlsx --gbps-per-unit 10
    """
    from spectrum_planner.formats.gnpy.sources import is_gnpy_network
    from spectrum_planner.formats.output import check_writable
    from spectrum_planner.formats.text import read_bytes
    from spectrum_planner.formats.topologies.importer import ImportOptions, import_topology
    from spectrum_planner.formats.topologies.recognition import topology_format
    from spectrum_planner.scenario.scenario import describe
    from spectrum_planner.tables.values import cells

    for flag, value, parse in (
        ("--fibre-factor", fibre_factor, cells.decimal(0, 1000, above=True)),
        ("--gbps-per-unit", gbps_per_unit, cells.decimal(0, above=True)),
        ("--coordinates", coordinates, cells.choice("degrees", "pixels")),
        ("--length-unit", length_unit, cells.choice("km", "m", "mi")),
    ):
        try:
            if value is not None and parse(value, ".") != value:
                raise cells.CellError(f"write it as {parse(value, '.')}.")
        except cells.CellError as error:
            raise InputError(f"{flag}: {error}") from None
    options = ImportOptions(fibre_factor, gbps_per_unit, coordinates, length_key, length_unit)
    data = read_bytes(network)
    check_writable([output], [network])
    if not data.strip():
        raise InputError(f"{network}: the file is empty. Check that it is the right file.")
    if file_format := topology_format(data):
        scenario, notes = import_topology(data, network, file_format, options)
        write_imported(scenario, output)
        console.say(f"Written: {output}, a {describe(scenario)}.", "")
        console.say(f"Read as {file_format}. Guessed or left out:", *(f"  {note}" for note in notes))
        console.say("", f"Next: spectrum-planner plan {shlex.quote(str(output))}")
    elif is_gnpy_network(data, network):
        if options != ImportOptions():
            warn("GNPy's files state their lengths and rates, so no option but -o is used.")
        console.say(f"{network} is handed on to import-gnpy, which also takes --services and --equipment.")
        gnpy.import_gnpy(network, output)
    else:
        raise InputError(
            f"{network}: this is no network in the format of SNDlib, GML, GraphML, node-link JSON, Net2Plan or "
            "GNPy. Check that it is the right file, that nothing stands before the network, and that it is not "
            "compressed. A scenario needs no import."
        )
