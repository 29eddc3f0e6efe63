"""Involutions, by templates that are symmetric in the diagonal. See docs/proofs.md, section 21.

A *mirror* gives each colour its image. A *symmetric filling* is an involution in which the two
entries of a cycle have each other's mirror colours. Only those are counted.
"""
