"""The studies, which build on the planner: `compare`, `inspect`, `explain`, `sweep`, `grow`, `home` and restoration.

Each is what its command does, without the parsing and the printing.
"""
