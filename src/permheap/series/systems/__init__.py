"""Systems of equations with catalysts: their terms, and their exact solutions.

``verify.shared.equations`` says what a system is. A solution may be guessed here; it counts only
once ``verify.shared.solutions`` has proved it.
"""
