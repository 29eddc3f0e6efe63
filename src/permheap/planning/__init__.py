"""Choosing engines, and making answers of what they find. No other room names an engine."""
