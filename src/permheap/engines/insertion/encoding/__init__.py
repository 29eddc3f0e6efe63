"""The insertion encoding in Python: its states, its members and its finite graphs."""
