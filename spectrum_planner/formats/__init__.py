"""Files in and out: text, workbooks, scenarios, plans, GNPy's documents and other tools' networks.

This is where bytes become tables and documents, and back. What a cell means is left to `tables/` and
`scenario/`.
"""
