"""Counting by the encoding, level by level: in Python, and on the kernel."""
