"""The one reader that every table goes through: headings to columns, cells to values. No I/O."""
