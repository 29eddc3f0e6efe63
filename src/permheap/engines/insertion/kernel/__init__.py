"""The counting kernel, in numba. ``native`` loads it, and ``layout`` has its formats.

The rest is imported only to be compiled, by ``__main__`` or ``atoms``.
None of it allocates, raises or touches Python: each entry point works on buffers that the
driver owns, in the formats of ``layout``, and returns a status.
"""
