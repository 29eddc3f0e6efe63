"""A series as one HTML page, which loads nothing and has no script."""

from html import escape

from permheap import __version__
from permheap.render import facts, statements
from permheap.render.explaining import html as explaining
from permheap.render.mathml import html_display, html_prose
from permheap.results.generating_function import GeneratingFunction
from permheap.runtime.budget import winding_up

_STYLE = """
body { max-width: 52em; margin: 2em auto; padding: 0 1em; color: #1a1a1a; background: #fff;
       font: 17px/1.5 'Latin Modern Roman', Georgia, serif; overflow-wrap: anywhere }
h1 { font-size: 1.5em } h2 { font-size: 1.2em } li { margin-bottom: 1.5em }
figure { break-inside: avoid } footer { margin-top: 3em; font-size: 0.85em; color: #555 }
"""


def lines(gf: GeneratingFunction, explain: bool, factor: bool) -> list[str]:
    """Return the page, in ASCII."""
    title = escape(facts.prose_title(gf.subject, gf.refinement))
    found = [
        "<!DOCTYPE html>",
        '<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style></head><body><h1>{title}</h1>",
        f"<p>Status: <strong>{escape(facts.status(gf))}</strong>; {html_prose(facts.index(gf))}.",
        *map(html_prose, facts.remarks(gf)),
        "</p>",
    ]
    for write in statements.formulas(gf, facts.series_name(gf, explain), factor):
        found += html_display(write)
    if explain and gf.derivation:
        found.append(f"<h2>{statements.heading_of_steps(gf)}</h2>")
        with winding_up():  # the search may have used all the time
            found += explaining.lines(gf.derivation, statements.equals(gf))
    if gf.cites:
        cites = (f"<p>{escape(cite)}</p>" for cite in gf.cites)
        found += ["<h2>Published theorems used</h2>", *cites]
    found.append(f"<footer>Made by permheap {__version__}.</footer></body></html>")
    return [line.encode("ascii", "xmlcharrefreplace").decode() for line in found]
