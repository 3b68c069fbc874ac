"""What the algorithms run on: budgets, compiling, random numbers, rows of bits, and HiGHS.

Nothing here knows about spectrum. Importing `compiling`, or a module that uses it, imports numba.
"""
