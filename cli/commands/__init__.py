"""One module a command, with a function named `command`.

Every module is imported for `lonja --help`, so each imports what it calls inside that function.
"""
