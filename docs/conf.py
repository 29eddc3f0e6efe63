"""The site: ``./dev sphinx-build -W docs site``. It loads nothing from the network."""

import sys
from pathlib import Path

import permheap

sys.path.insert(0, str(Path(__file__).parent / "extensions"))

project, release, copyright = "permheap", permheap.__version__, "The permheap developers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "citations", "mathematics"]

myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
nb_execution_mode, nb_execution_raise_on_error, nb_execution_timeout = "force", True, 300
nb_execution_in_temp = True
highlight_language = "none"
smartquotes_action = "qe"  # an option's two hyphens are no dash

add_module_names = False
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
python_maximum_signature_line_length = 88
toc_object_entries_show_parents = "hide"

html_theme, html_title = "furo", "permheap"
html_math_renderer = "mathml"
html_show_sourcelink = False
html_static_path, html_css_files = ["style"], ["site.css"]


def _is_a_field(app, what, name, value, skip, options):
    """The signature of a named tuple lists its fields, which have no words of their own."""
    return skip or str(getattr(value, "__doc__", "")).startswith("Alias for field")


def _link_to_included_pages(app, page, source):
    """Two files at the top of the repository are pages of the site under other names."""
    for file, included in ("README", "index"), ("CONTRIBUTING", "contributing"):
        source[0] = source[0].replace(f"](../{file}.md", f"]({included}.md")


def setup(app):
    app.connect("source-read", _link_to_included_pages)
    app.connect("autodoc-skip-member", _is_a_field)
