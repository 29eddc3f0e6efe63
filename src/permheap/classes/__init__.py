"""The facades: ``Av``, ``CoxeterClass`` and their subsets, and class algebra."""
