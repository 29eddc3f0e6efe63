"""``python -m verify FILE``: the status is 0 if valid, 1 if not, 2 if it is no certificate."""

import argparse
import sys

from . import report
from .certificate import check_file
from .shared.faults import NoCertificate

if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    parser = argparse.ArgumentParser(prog="python -m verify", description="Check a certificate.")
    parser.add_argument("file")
    try:
        verdict = check_file(parser.parse_args().file)
    except (NoCertificate, OSError) as fault:
        parser.exit(2, f"error: {fault}\n")
    print(*report.lines(verdict), sep="\n")
    sys.exit(not verdict.valid)
