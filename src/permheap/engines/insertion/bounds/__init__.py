"""Lower bounds on a growth rate, from a finite part of the insertion encoding."""
