"""All that a prover may import of the checker. For these files a certificate is no second opinion.

``evidence``, ``conditions`` and ``faults`` only name things. ``solutions`` proves that series solve
a system, by ``equations``, ``tower``, ``calculus``, ``regularity`` and ``hinges``. ``inflations``
and ``patterns`` make the equations of a class with finitely many simples; ``deodhar`` lists a
theorem's patterns.
"""
