"""Draws findings for people, and solves nothing.

`summary`, `comparison` and the files that end in `_words` have the words that the terminal and the PDFs share.
`layout` places the blocks of any map, and `bundle` writes a run's folder. `charts/`, `pdf/` and `page/` each make
one kind of output. `restoration/` and `growth/` have all that those two studies show.
"""
