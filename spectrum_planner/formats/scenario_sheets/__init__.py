"""A scenario in a workbook: which sheet holds which table, the sheet of settings, and the keys that they make."""
