"""GNPy's networks, equipment and services, in and out. Checked against GNPy 3.0.1.

`importer` and `exporter` are the ways in. `topology`, `equipment` and `services` each read one kind of
document through `entry`, and `workbook` turns GNPy's spreadsheets into those documents. GNPy itself is
never imported.
"""
