"""The list of subcommands, and the one line and exit status for each way to fail."""

import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

import click

from permheap import __version__
from permheap.cli import INTERRUPTED, console
from permheap.runtime.errors import InputError, LimitError

COMMANDS = (
    *("gf", "count", "growth", "list", "sample", "rank", "unrank", "translate", "basis", "guess"),
    *("contains", "show", "draw", "kl", "survey", "verify", "completion"),
)


#: How the library's messages name an argument, and the option that stands for it here.
_OPTIONS = {
    "force=True": "--force",
    "word=True": "--word",
    **{f"where({kind}=...)": f"--{kind}" for kind in ("vincular", "barred", "mesh")},
}


def _in_terms_of_options(message: str) -> str:
    for argument, option in _OPTIONS.items():
        message = message.replace(argument, option)
    return message


def _suggestion(word: str, choices: Sequence[str]) -> str:
    import difflib

    bare = {choice.lstrip("-"): choice for choice in choices}
    close = difflib.get_close_matches(word.lstrip("-")[:40], bare, 1, 0.7)
    return f"; did you mean '{bare[close[0]]}'?" if close else "; see --help"


def _refuse_repeats(command: click.Command, arguments: list[str]) -> None:
    """click would keep an option's last value, silently. So a copy of the command collects all."""
    valued = [p for p in command.params if isinstance(p, click.Option) and not p.is_flag]
    copies: list[click.Parameter] = [
        click.Option([str(option.name), *option.opts], multiple=True) for option in valued
    ]
    given = click.Command(None, params=copies, add_help_option=False).make_context(
        None, list(arguments), ignore_unknown_options=True, allow_extra_args=True
    )
    for option in valued:
        if (times := len(given.params[str(option.name)])) > 1 and not option.multiple:
            raise InputError(f"{option.opts[0]} takes one value, and is given {times} times")


class _Commands(click.Group):
    """Imports a subcommand only when it runs."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            module = "list_" if cmd_name == "list" else cmd_name  # "list" would hide the builtin
            command: click.Command = import_module(f"permheap.cli.{module}").command
            return command
        if ctx.resilient_parsing:
            return None
        raise InputError(f"unknown command '{cmd_name[:40]}'{_suggestion(cmd_name, COMMANDS)}")

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            _refuse_repeats(command, rest)
        return name, command, rest

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # before click can print a blank line for it
            raise click.Abort from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="permheap", message="%(prog)s %(version)s")
def permheap() -> None:
    """Generating functions, counts, samples and pictures for classes of permutations.

    \b
    Examples:
      permheap gf 3412 4231 --explain
      permheap gf mc --heap hexagon
      permheap count 1324 -n 20
      permheap sample mc -n 12 --seed 1 | permheap show -
      permheap draw "s2 s1 s3 s2" --strings -o diamond.svg
      permheap kl 46718235

    Exit status: 0 for an answer, 2 for bad input, 3 at a limit, 130 after Ctrl-C or SIGTERM.
    """


def _usage_message(error: click.ClickException) -> str:
    if isinstance(error, click.NoSuchOption):
        if error.option_name[1:2].isdigit():
            return (
                "a minus sign stands before an entry: signed permutations need --type, and brackets"
            )
        known = [name for p in error.ctx.command.params for name in p.opts] if error.ctx else []
        return f"unknown option '{error.option_name[:40]}'{_suggestion(error.option_name, known)}"
    return " ".join(error.format_message().split())[:300]


def _run(arguments: Sequence[str] | None) -> tuple[int, str]:
    try:
        try:
            with permheap.make_context("permheap", list(arguments or ())) as context:
                permheap.invoke(context)
        finally:
            console.finish()
    except click.exceptions.Exit as done:
        return done.exit_code, ""
    except click.ClickException as error:
        return error.exit_code, _usage_message(error)
    except InputError as error:
        return 2, _in_terms_of_options(str(error))
    except LimitError as error:
        return 3, str(error)
    except MemoryError:
        return 3, "stopped: out of memory"
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED, "interrupted"
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # so that Python's last flush is quiet too
        return (0, "") if isinstance(error, BrokenPipeError) else (2, error.strerror or str(error))
    return 0, ""


def run(arguments: Sequence[str]) -> int:
    """Run the command, and return its exit status."""
    if "_PERMHEAP_COMPLETE" in os.environ:
        permheap.main(prog_name="permheap")
    sys.set_int_max_str_digits(0)
    console.start()
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: console.note(f"note: {message}")
        status, message = _run(arguments or ["--help"])
    if message:
        console.note(f"permheap: {message}")
    return status
