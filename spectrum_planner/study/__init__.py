"""The studies, which build on the planner: `compare`, `inspect`, `sweep`, restoration, and `home` for leaves and hubs.

Each is what its command does, without the parsing and the printing.
"""
