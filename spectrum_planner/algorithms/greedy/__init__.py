"""Methods that place requests one at a time and never look back.

They are written in plain Python and need no compiling. They give the baseline, and the plans from
which the searches start.
"""
