"""Questions that take more or less than one plan: compare, inspect, sweep and home.

Each is what its command does, without the parsing and the printing.
"""
