"""Files in and out: text, workbooks, scenarios, plans and GNPy's documents.

This is where bytes become tables and documents, and back. What a cell means is left to `tables/` and
`scenario/`.
"""
