"""Bounds on a growth rate, as text and as JSON."""

from typing import Any

from permheap.render import facts
from permheap.render.series import class_json, refinement_json, type_json
from permheap.render.text import fields
from permheap.results.growth import GrowthBounds


def growth_json(found: GrowthBounds) -> dict[str, Any]:
    """Return the keys of ``growth``."""
    keys = "lower", "upper", "exact", "searched", "likely", "counted", "cites"
    return {
        "class": class_json(found.subject),
        **type_json(found.subject),
        **refinement_json(found.refinement),
        **{key: getattr(found, key) for key in keys},
        "reasons": {"lower": found.lower_reason, "upper": found.upper_reason},
    }


def growth_lines(found: GrowthBounds) -> list[str]:
    """Return the class, what is proved of its rate, and apart from that what is likely."""
    if found.exact:
        rows = [("growth rate", f"{found.exact}, proved: {found.lower_reason}")]
    else:
        upper = f"{found.upper}, proved: " if found.upper else ""
        rows = [("at least", f"{found.lower}, proved: {found.lower_reason}")]
        rows.append(("at most", upper + found.upper_reason))
    if found.searched and (found.exact or found.searched != found.lower):
        rows.append(("searched", f"at least {found.searched}, with a certificate"))
    if found.likely:
        rows.append(("likely", facts.likely(found.likely)))
    if found.cites:
        rows.append(("rests on", facts.sources(found.cites)))
    return [facts.title(found.subject, found.refinement), *fields(rows)]
