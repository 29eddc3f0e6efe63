"""Run permheap beside other tools, check that the answers agree, and print Markdown tables."""

import argparse

from benchmarks import (
    counters,
    famous,
    guards,
    jobs,
    marks,
    proofs,
    refined,
    specifications,
    spreading,
)
from benchmarks.measure import PERMHEAP, once

SECTIONS = {
    s.__name__: s
    for s in (
        jobs.series,
        famous.monotone,
        famous.growth,
        famous.likely,
        jobs.structure,
        jobs.members,
        jobs.kl,
        jobs.survey,
        jobs.coxeter,
        refined.refined,
        marks.marks,
        spreading.spreading,
    )
}


def main() -> None:
    """Run the sections that are asked for, or all."""
    names = ["reach", "counter", *SECTIONS, "stacks", "meshes"]
    names += ["proofs", "specifications", "certificates", "statistics", "guards"]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(names)}")
    parser.add_argument("--peers", metavar="PYTHON", help="a Python that has the group 'peers'")
    parser.add_argument(
        "--counter",
        action="append",
        default=[],
        metavar="NAME[@LARGEST]=COMMAND",
        help="another counter; {n}, {basis} and {file} are filled in. 'counter' uses the first",
    )
    parser.add_argument("--stacks", metavar="COMMAND", help="prints a({n}) of Av(12453)")
    parser.add_argument("--meshes", metavar="COMMAND", help="takes the arguments of count")
    parser.add_argument("--specifier", metavar="COMMAND", help="searches {seconds}, counts to {n}")
    parser.add_argument("--plot", metavar="FILE.svg", help="time against size, from 'reach'")
    parser.add_argument(
        "--job", action="append", metavar="BASIS@N", help="for 'counter'; may be repeated"
    )
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument(
        "--classes",
        action="append",
        choices=proofs.CATALOGUES,
        help="for 'proofs'; may be repeated",
    )
    parser.add_argument("--time", type=int, metavar="SECONDS", help="for each class, in 'proofs'")
    parser.add_argument("--sample", type=int, metavar="N", help="only N classes of each catalogue")
    arguments = parser.parse_args()
    choice = proofs.Choice(arguments.classes or ["pairs"], arguments.time, arguments.sample)
    if unknown := set(arguments.sections) - set(names):
        parser.error(f"unknown section: {', '.join(unknown)}")
    others = {}
    for text in arguments.counter:
        label, _, template = text.partition("=")
        name, _, largest = label.partition("@")
        others[name] = counters.external(template, int(largest or counters.LARGEST))
    for job in "count 1324 -n 24", "gf 1342":  # these compile the kernels, if they are not cached
        once([*PERMHEAP, *job.split()])
    for section in arguments.sections or names:
        print(f"## {section}\n", flush=True)
        if section == "reach":
            counters.reach(arguments.peers, others, arguments.plot)
        elif section == "proofs":
            proofs.proofs(choice, arguments.peers)
        elif section == "specifications":
            specifications.specifications(choice, arguments.specifier)
        elif section == "certificates":
            proofs.certificates(choice)
        elif section == "statistics":
            marks.catalogues(choice)
        elif section == "stacks":
            famous.stacks(arguments.stacks, arguments.repeats)
        elif section == "meshes":
            if arguments.meshes:
                refined.beside_another(arguments.meshes, arguments.repeats)
        elif section == "guards":
            guards.guards()
        elif section != "counter":
            SECTIONS[section](arguments.peers, arguments.repeats)
        elif others:
            chosen = arguments.job or counters.FIXED_JOBS
            counters.fixed_jobs(*next(iter(others.items())), chosen, arguments.repeats)


if __name__ == "__main__":
    main()
