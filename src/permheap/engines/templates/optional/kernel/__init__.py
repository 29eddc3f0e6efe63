"""The rules, compiled. Each module is the twin of the one with its name in ``readable``.

Only ``layout`` may be imported outside the compiling process, as the others import numba. All state
is in one array of words, ``w``. A template or an index is named by its place there, and a set of
colours has a bit for each.
"""
