"""The one table reader. It knows how people write tables, and nothing about networks.

A `table` arrives as rows of cells, and a `Schema` of `columns` says what to expect in it. The `reader` has
`layout/` find the header and the rows of data, `headings/` decide which columns are ours, and `values/` parse
their cells. `renames` holds what the user calls our columns, and gives the line that would add to that.
"""
