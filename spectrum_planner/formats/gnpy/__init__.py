"""GNPy's networks, equipment and services, in and out. Checked against GNPy 3.0.1.

`importer`, `exporter` and `replay` are the ways in. `sources` opens the files, and `topology`, `equipment`
and `service` each read one kind of document through `entry`. `workbook` turns GNPy's spreadsheets into
those documents. `services` makes requests and live channels of them, with the routes that `routing` finds.
GNPy is never imported here: `measuring` has its own interpreter run `probe`.
"""
