"""All that a prover may import of the checker. For these files a certificate is no second opinion.

``evidence``, ``conditions`` and ``faults`` only name things. ``equations``, ``tower`` and
``solutions`` prove that series solve a system; ``inflations`` and ``patterns`` make the equations
of a class with finitely many simples; ``deodhar`` lists a theorem's patterns.
"""
