"""``permheap kl``."""

from itertools import product

import click

from permheap.cli import console, options
from permheap.hecke.bruhat import bruhat_le
from permheap.hecke.masks import masks
from permheap.hecke.polynomials import METHODS, kl, kl_basis
from permheap.objects.perm import Perm
from permheap.render.hecke import csv_lines, element_lines, mask_lines, polynomial_lines
from permheap.runtime.errors import InputError


@click.command("kl")
@options.limited(options.DEFAULT_TIME)
@options.any_type("kl")
@click.argument("w", default="")
@click.argument("x", required=False)
@click.option("--all", "whole", is_flag=True, help="Every x from X up to W, with its polynomial.")
@click.option("--masks", "by_mask", is_flag=True, help="Every mask, or those of X, with defects.")
@click.option("--method", type=click.Choice(METHODS), default="auto", help="Default: auto.")
@options.word_option
@options.output_format("text", "json", "csv")
def command(
    w: str, x: str | None, whole: bool, by_mask: bool, method: str, word: bool, form: str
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
    lower = [Perm()] if x is None else list(map(Perm, options.permutations(x, word)))
    uppers = list(map(Perm, options.permutations(w, word)))
    if (
        len(lower) == len(uppers) == 1
        and not bruhat_le(*lower, *uppers)
        and bruhat_le(*uppers, *lower)
    ):
        console.note("note: W is below X, so this is zero; the larger permutation comes first")
    pairs = product(uppers, lower)
    if form == "csv":
        found = (
            p
            for w, x in pairs
            for p in (kl_basis(w, method=method, above=x) if whole else [kl(w, x, method=method)])
        )
        console.say_all(csv_lines(found))
        return
    for upper, below in pairs:
        if whole:
            console.say_all(element_lines(upper, kl_basis(upper, method=method, above=below), form))
        elif by_mask:
            console.say_all(mask_lines(upper, masks(upper, None if x is None else below), form))
        else:
            console.say(*polynomial_lines(kl(upper, below, method=method), form))
