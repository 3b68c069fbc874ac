"""The result of `grow`: its figures and tables, its chart, its PDF and its files."""
