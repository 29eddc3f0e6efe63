"""Arguments and options that several commands share."""

import functools
import re
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from permheap.cli import console
from permheap.notation import (
    Entry,
    names,
    printed,
    read_class,
    read_file,
    read_permutation,
    read_permutation_lines,
    read_subset,
)
from permheap.perms.oneline import OneLine, template
from permheap.perms.shapes import KINDS
from permheap.render import listing
from permheap.runtime.budget import limits, winding_up
from permheap.runtime.errors import InputError, LimitError, quote

if TYPE_CHECKING:
    from permheap.classes.av import Av
    from permheap.classes.counting import Countable

Command = Callable[..., None]
Decorator = Callable[[Command], Command]
Text = Callable[[], str]

#: The default time limit, in seconds, of commands whose work the user does not size with -n.
DEFAULT_TIME = 600.0


class _Whole(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """A whole number in plain digits, or as 10^6 or 1e6."""

    name = "integer"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        text = str(value).strip()
        if power := re.fullmatch(r"(?:10\^|10\*\*|1e)([0-9]{1,2})", text):
            return int(10 ** int(power[1]))
        if not re.fullmatch(r"-?[0-9]+(?:_[0-9]{3})*", text):
            self.fail(f"expected a whole number, got {quote(text)}", param, ctx)
        return int(text)


WHOLE = _Whole()


def _complete_names(ctx: click.Context, param: click.Parameter, start: str) -> list[str]:
    return [name for name in names.ALL_NAMES if name.startswith(start)]


def stack(*decorators: Decorator) -> Decorator:
    return lambda command: functools.reduce(lambda f, d: d(f), reversed(decorators), command)


def output_format(*forms: str) -> Decorator:
    """Add ``--format``, passed as ``form``."""
    choice = click.Choice(forms or ("text", "json"))
    return click.option("--format", "form", type=choice, default="text", help="Default: text.")


def is_given(name: str) -> bool:
    """Say whether the command line has an option, by its name in Python."""
    return click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE


def refuse(names: Collection[str], why: str) -> None:
    """Refuse any of some options that is given, since it would do nothing."""
    for option in click.get_current_context().command.params:
        if option.name in names and is_given(str(option.name)):
            spellings = "/".join([option.opts[-1], *option.secondary_opts])
            raise InputError(f"{spellings} {why}")


def _readers(ctx: click.Context, option: click.Parameter, paths: Sequence[str]) -> list[Text]:
    """Each file is read once, when it is first wanted: that is within the command's limits."""
    return [functools.cache(functools.partial(read_file, path)) for path in paths]


def _is_cut_in_two(heaps: Sequence[str], patterns: Sequence[str]) -> bool:
    """Say whether the shell may have cut a heap pattern at a space, between letters or entries."""
    return any(
        all(any(re.fullmatch(piece, argument) for argument in part) for part in (heaps, patterns))
        for piece in (r"[sSσ][^a-zA-Z ].*", r"\[?\d,?")
    )


def takes_class(command: Command) -> Command:
    """Add CLASS, ``--heap`` and ``--file``, passed together as ``cls``."""

    @functools.wraps(command)
    def run(
        patterns: tuple[str, ...],
        heap: tuple[str, ...],
        heap_word: tuple[str, ...],
        file: Sequence[Text],
        **rest: Any,
    ) -> None:
        from permheap.classes.av import Av

        if not (patterns or heap or heap_word or file or any(map(rest.get, KINDS))):
            raise InputError("name a class, such as 321 or mc; 'Av()' is every permutation")
        if _is_cut_in_two(heap, patterns):
            raise InputError('a pattern with spaces needs quotes, as in --heap "s1 s2"')
        heaps = [*heap, *(read_permutation(word, word=True) for word in heap_word)]
        texts = [text() for text in file]
        if "involutions" in rest:  # the command takes filters
            subject, filters = read_subset(patterns, heaps, texts)
            rest |= printed.merged(rest, filters)
        else:
            subject = read_class(patterns, heaps, texts)
        cls = Av(subject)
        for remark in cls.notes:
            console.note(f"note: {remark}")
        command(cls=cls, **rest)

    return stack(
        click.argument("patterns", nargs=-1, metavar="CLASS", shell_complete=_complete_names),
        click.option(
            "--heap", multiple=True, metavar="PATTERN", help="A heap pattern; repeatable."
        ),
        click.option(
            "--heap-word", multiple=True, metavar="WORD", help="The same, as letters: '2 1 3 2'."
        ),
        click.option(
            "--file",
            multiple=True,
            type=click.Path(allow_dash=True, readable=False),
            callback=_readers,
            help="Read patterns from a file; - is standard input.",
        ),
    )(run)


def _run_typed(name: str, type: str, embedding: str, given: dict[str, Any]) -> None:
    """Run a command's version for other types. Refuse any option that it does not take."""
    import inspect

    from permheap.cli import coxeter

    handler, typed = getattr(coxeter, name), coxeter.Typed(type, embedding)
    taken = inspect.signature(handler).parameters
    for_class = [key for key in inspect.signature(typed.read_class).parameters if "cls" in taken]
    refuse(given.keys() - {*taken, *for_class}, "applies only in type A")
    if not for_class and not given.get("highlight") and name != "contains":
        refuse(["embedding"], "is for a heap pattern, and there is none here")
    first = typed.read_class(*map(given.pop, for_class)) if for_class else typed
    handler(first, **{key: value for key, value in given.items() if key in taken})


def _with_printed_class(given: dict[str, Any]) -> dict[str, Any]:
    """Turn a class that permheap printed with --type, in a file or in quotes, into options."""
    sources = [*given.get("patterns", ()), *(text() for text in given.get("file", ()))]
    if not (typed := next(filter(None, map(printed.typed_class, sources)), None)):
        return given
    if len(sources) > 1:
        raise InputError("a class that names its --type stands alone; add patterns with --heap")
    for name, value in ("type", typed.type), ("embedding", typed.embedding):
        if given[name].lower() != value.lower() and (typed.heaps or name == "type"):
            refuse([name], f"differs from that of the class, {value}")
            given = given | {name: value}
    return given | {"patterns": (typed.name,), "file": (), "heap": given["heap"] + typed.heaps}


def any_type(name: str) -> Decorator:
    """Add ``--type`` and ``--embedding``. Outside type A, that function of ``coxeter`` runs."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(**given: Any) -> None:
            rest = _with_printed_class(given)
            type, embedding = rest.pop("type"), rest.pop("embedding")
            if type.upper() != "A":
                _run_typed(name, type, embedding, rest)
            elif embedding != "oriented":
                raise InputError(
                    "in type A a heap pattern is only shifted; --embedding needs --type"
                )
            else:
                command(**rest)

        embeddings = click.Choice(["oriented", "all"])
        return stack(
            click.option(
                "--type", default="A", metavar="TYPE", help="A, B, D, E, F or H. Default: A."
            ),
            click.option(
                "--embedding",
                type=embeddings,
                default="oriented",
                help="Of heap patterns, outside type A.",
            ),
        )(run)

    return decorate


@contextmanager
def within(time: float | None, memory: str | None, threads: int | None) -> Iterator[None]:
    """Apply limits, and show progress if there is a terminal for it."""
    with limits(time, memory, threads, console.progress if sys.stderr.isatty() else None):
        yield


def limited(default_time: float | None = None, searches: bool = False) -> Decorator:
    """Add ``--time``, ``--memory`` and ``--threads``, and run the command within them.

    If the command ``searches``, a time that the user gives is also passed as ``search``.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(time: float | None, memory: str | None, threads: int | None, **rest: Any) -> None:
            if searches:
                rest["search"] = time
            with within(default_time if time is None else time, memory, threads):
                command(**rest)

        default = f"{default_time:g}" if default_time else "none"
        more = " If given, the search for a proof goes on that long." if searches else ""
        return stack(
            click.option(
                "--time",
                type=float,
                metavar="SECONDS",
                help=f"Stop after this long. Default: {default}.{more}",
            ),
            click.option(
                "--memory", metavar="SIZE", help="Such as 500M or 2G. Default: 80% of what is free."
            ),
            click.option("--threads", type=WHOLE, metavar="K", help="Default: one for each core."),
        )(run)

    return decorate


def _statistics(ctx: click.Context, option: click.Parameter, given: tuple[str, ...]) -> object:
    return given[0] if len(given) == 1 else given or None


def refinable(command: Command) -> Command:
    """Add ``--method`` and ``--by``."""
    from permheap.classes.planner import METHODS
    from permheap.perms.statistics import STATISTICS

    return stack(
        click.option("--method", type=click.Choice(METHODS), default="auto", help="Default: auto."),
        click.option(
            "--by",
            metavar="STATISTIC",
            multiple=True,
            callback=_statistics,
            help=f"{', '.join(STATISTICS)}, or any pattern as in 132s. count takes several.",
        ),
    )(command)


def shape_options(verb: str) -> Decorator:
    """Add ``--vincular``, ``--barred`` and ``--mesh``."""
    examples = "2-41-3", r"'21\bar{3}54'", "'132:(0,2)(1,2)'"
    return stack(
        *(
            click.option(
                f"--{kind}", multiple=True, metavar="PATTERN", help=f"{verb} one like {example}."
            )
            for kind, example in zip(KINDS, examples)
        )
    )


def filtered(command: Command) -> Command:
    """Add the filters. With any of them, ``cls`` becomes the subset that passes."""

    @functools.wraps(command)
    def run(cls: "Av", **rest: Any) -> None:
        filters = {key: rest.pop(key) for key in ("involutions", "connected", "simple", *KINDS)}
        command(cls=cls.where(**filters) if any(filters.values()) else cls, **rest)

    return stack(
        click.option("--involutions", is_flag=True, help="Involutions only."),
        click.option("--connected", is_flag=True, help="Permutations of full support only."),
        click.option("--simple", is_flag=True, help="Simple permutations only."),
        shape_options("Avoid"),
    )(run)


word_option = click.option(
    "--word", is_flag=True, help="Read bare numbers as the letters of a word."
)


def permutations(argument: str, word: bool) -> list[Entry]:
    """Read PERM; ``-``, or nothing in a pipe, is one permutation a line on standard input."""
    if argument != "-" and (argument or not sys.stdin or sys.stdin.isatty()):
        entries = [read_permutation(argument, word)]
    else:
        notes: list[str] = []
        entries = read_permutation_lines(read_file("-"), word, notes)
        for remark in notes:
            console.note(f"note: {remark}")
    if any(entry.base == 0 for entry in entries):
        console.note("note: read as 0-based, since it holds a 0")
    return entries


@contextmanager
def showing_partial(show: Callable[[Any], None]) -> Iterator[None]:
    """If a limit or Ctrl-C stops the block, show what was already known."""
    try:
        yield
    except (LimitError, InputError, KeyboardInterrupt) as stop:
        if (partial := getattr(stop, "partial", None)) is not None:
            with winding_up():
                show(partial)
        raise


def name_counts(cls: object, method: str, form: str) -> None:
    """A b-file or CSV has no heading, so say on standard error what it counts."""
    if form in ("bfile", "csv"):
        console.note(f"{cls}  # exact counts (method: {method})")


def say_members(cls: "Countable", members: Iterator[OneLine], form: str, remark: str) -> None:
    """Write one permutation a line. The heading goes to standard error, to keep pipes clean."""
    first = next(members, None)
    if form == "text":
        console.note(f"{cls.reading}  # {', '.join([*cls.refinement().remarks, remark])}")
    if first is not None:
        line = template(len(first)) if form == "text" else f"[{', '.join(['%s'] * len(first))}]"
        console.say_all(chain([first], members), functools.partial(listing.lines, line))
