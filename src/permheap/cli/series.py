"""What the commands that find a series share."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import click

from permheap.cli import console, options
from permheap.render.series import Extras, check_format, write_series
from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Certified
from permheap.runtime.budget import salvaging
from permheap.runtime.errors import InputError, LimitError


def say_series(
    find: Callable[[], GeneratingFunction], form: str, extras: Extras
) -> GeneratingFunction:
    """Find a series and write it. After a stop, write what is known of it."""
    check_format(form, extras)
    has_n = options.is_given("n")

    def show(answer: GeneratingFunction) -> None:
        try:
            lists_terms = write_series(console.write, answer, form, extras._replace(all_rows=has_n))
        except (LimitError, KeyboardInterrupt):
            console.say("")
            raise
        console.say("")
        if has_n and not lists_terms:
            console.note(f"note: --format {form} does not list these terms to N; count does")

    with options.showing_partial(show):
        answer = find()
        with salvaging(lambda: replace(answer, stopped=True)):
            _ = answer.growth, answer.polynomial_recurrence  # these can take long
    with suppress(BrokenPipeError):  # a reader such as `head` must not cost the certificate
        show(answer)
    return answer


def solve(
    find: Callable[[], GeneratingFunction],
    form: str,
    extras: Extras,
    check: bool,
) -> Certified | None:
    """Do all that ``gf`` does, and return what has a certificate."""
    if options.is_given("by"):
        options.refuse(["factor"], "is for a series in one variable, without --by")
    answer = say_series(find, form, extras)
    if extras.factor and answer.kind != "rational":
        console.note("note: nothing was factored, since the series is not known to be rational")
    if check and not answer.checks:
        console.note("note: nothing was checked, since no other method applies to this class")
    if not all(found.agrees for found in answer.checks):
        raise click.ClickException("two methods disagree: this is a fault in permheap")
    if options.is_given("certificate") and not answer.proof:
        if not answer.specification:
            raise InputError("there is no proof to write; --time lets a search go on for longer")
        console.note("note: the certificate is of the specification, and of no closed form")
    return answer.proof or answer.specification
