"""The reader of claims: formulas as the OEIS, PermPAL, gfun and papers print them.

Text becomes ``tokens``, then ``formulas`` in ``clauses``, and then ``statements``;
``reading`` does it all. Nothing is evaluated.
Every character is understood or refused, and so is whatever has two readings.
"""
