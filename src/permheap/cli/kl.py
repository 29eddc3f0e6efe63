"""``permheap kl``."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import click

from permheap.cli import console, elements, options
from permheap.hecke.bruhat import bruhat_le
from permheap.hecke.masks import masks
from permheap.hecke.polynomials import METHODS, kl, kl_basis
from permheap.objects.perm import Perm
from permheap.render.hecke import csv_lines, element_lines, mask_lines, polynomial_lines
from permheap.runtime.errors import InputError


def _note_if_exchanged(lower: Sequence[Perm], uppers: Sequence[Perm]) -> None:
    if len(lower) == len(uppers) == 1:
        (x,), (w,) = lower, uppers
        if not bruhat_le(x, w) and bruhat_le(w, x):
            console.note("note: W is below X, so this is zero; the larger permutation comes first")


@click.command("kl")
@options.limited(options.DEFAULT_TIME)
@elements.any_type("by_mask")
@click.argument("w", default="")
@click.argument("x", required=False)
@click.option("--all", "whole", is_flag=True, help="Every x from X up to W, with its polynomial.")
@click.option("--masks", "by_mask", is_flag=True, help="Every mask, or those of X, with defects.")
@click.option("--method", type=click.Choice(METHODS), default="auto", help="Default: auto.")
@elements.word_option
@options.output_format("text", "json", "csv")
def command(
    typed: elements.Typed | None,
    w: str,
    x: str | None,
    whole: bool,
    by_mask: bool,
    method: str,
    word: bool,
    form: str,
) -> None:
    """The Kazhdan-Lusztig polynomial P(X, W), and mu. X defaults to the identity.

    The smaller permutation is padded with fixed points.

    \b
    Examples:
      permheap kl 46718235
      permheap kl 34512 13524
      permheap kl 3412 --all
      permheap list mc -n 5 | permheap kl - --format csv
    """
    if (whole and by_mask) or (by_mask and form == "csv"):
        raise InputError("--masks goes with neither --all nor csv")
    if by_mask and method == "recursion":
        raise InputError("--masks lists masks, so it does not go with --method recursion")
    lower: Any
    uppers: Any
    if typed:
        lower, uppers = (
            typed.elements("e" if x is None else x, word),
            typed.elements(w or "-", word),
        )
    else:
        lower = [Perm()] if x is None else list(map(Perm, elements.permutations(x, word)))
        uppers = list(map(Perm, elements.permutations(w, word)))
        _note_if_exchanged(lower, uppers)

    def polynomials(upper: Any, below: Any) -> Iterator[Any]:
        if whole:
            return kl_basis(upper, method=method, above=below)
        return iter([kl(upper, below, method=method)])

    if form == "csv":
        console.say_all(csv_lines(p for pair in product(uppers, lower) for p in polynomials(*pair)))
        return
    for upper, below in product(uppers, lower):
        if by_mask:
            console.say_all(mask_lines(upper, masks(upper, None if x is None else below), form))
        elif typed:
            from permheap.render import coxeter

            found = polynomials(upper, below)
            console.say_all(
                line for p in found for line in coxeter.polynomial_lines(p, form, whole)
            )
        elif whole:
            console.say_all(element_lines(upper, polynomials(upper, below), form))
        else:
            console.say(*polynomial_lines(next(polynomials(upper, below)), form))
