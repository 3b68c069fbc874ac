"""What the algorithms run on: budgets, compiling, HiGHS, and the kernels' random numbers, heaps and rows of bits.

A kernel is a function that numba compiles and Python calls. Importing `compiling`, or a module that uses it,
imports numba. Only `numba_internals` touches its private parts. Nothing here knows about spectrum.
"""
