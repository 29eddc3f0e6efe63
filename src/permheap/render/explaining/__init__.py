"""The steps of a derivation, with their pictures, as text, LaTeX and HTML."""
