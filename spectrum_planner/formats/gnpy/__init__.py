"""GNPy's networks, equipment and services, in and out. Checked against GNPy 3.0.1."""
