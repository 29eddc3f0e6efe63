"""Bounds on a growth rate: from rules, from a search, and from a proved series."""
