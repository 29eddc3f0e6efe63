"""A series as LaTeX. Only the pictures of a derivation need a package, which is ``tikz``."""

from permheap.render import facts, statements
from permheap.render.typesetting import latex_display, latex_prose
from permheap.results.generating_function import GeneratingFunction
from permheap.runtime.budget import winding_up

_PREAMBLE = r"\documentclass{article}", r"\usepackage{tikz}", r"\begin{document}"


def lines(gf: GeneratingFunction, explain: bool, factor: bool, standalone: bool) -> list[str]:
    """Return a paragraph and formulas, and with ``explain`` a list of the steps."""
    heading = facts.prose_title(gf.subject, gf.refinement)
    found = [
        r"{\raggedright",
        f"{latex_prose(f'{heading}: {facts.status(gf)}')}; {latex_prose(facts.index(gf))}.",
        *map(latex_prose, facts.remarks(gf)),
        r"\par}",
    ]
    for write in statements.formulas(gf, facts.series_name(gf, explain), factor):
        found += latex_display(write)
    if explain and gf.derivation:
        from permheap.render.explaining import latex as explaining

        found.append(rf"\par\noindent\textbf{{{statements.heading_of_steps(gf)}.}}")
        with winding_up():  # the search may have used all the time
            found += explaining.lines(gf.derivation, statements.equals(gf))
    if standalone:
        return [*_PREAMBLE, *found, r"\end{document}"]
    has_pictures = any(line.startswith(r"\begin{tikzpicture}") for line in found)
    return [r"% The pictures need \usepackage{tikz}.", *found] if has_pictures else found
