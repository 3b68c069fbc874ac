"""The one table reader: cells, headings, and all faults at once.

It knows how people write tables, and nothing about networks. A `Schema` says which columns to expect.
"""
