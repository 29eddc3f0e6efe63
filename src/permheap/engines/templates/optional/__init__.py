"""Templates whose colours may be empty, with bars, unions, hinges and undoing.

The rules exist twice, in ``readable`` and in ``kernel``, and give the same moves. The ``atlas``
keeps those, ``closing`` chooses among them, and ``equations`` turns the choices into a system.
"""
