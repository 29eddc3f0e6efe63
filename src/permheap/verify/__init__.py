"""The checker of certificates. It needs only python-flint, and imports nothing else of permheap.

Copy this folder anywhere, and beside it run ``python -m verify FILE``. To read it, start at
``certificate.py``. ``conditions.py`` lists what a valid certificate still rests on.
"""
