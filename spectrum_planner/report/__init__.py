"""Draws findings for people, and solves nothing.

`summary` has the words that the terminal and the PDFs share, `layout` places the blocks of any map,
and `bundle` writes a run's folder.
"""
