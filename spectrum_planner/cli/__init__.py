"""The commands. They parse their arguments, call the layers below, and print.

Each imports what it needs when it runs, so that --help is quick.
"""
