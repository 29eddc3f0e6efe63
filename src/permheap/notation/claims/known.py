"""The sequences that a claim may use by name, each defined in the language of claims.

The A-numbers, and where each sequence starts, are those of the OEIS (CC BY-SA 4.0).
"""

from typing import NamedTuple


class Known(NamedTuple):
    """A formula for the ``term`` at n, or at n and k; or the generating function; or both."""

    term: str = ""
    series: str = ""


def _series(text: str) -> Known:
    return Known(series=text)


SEQUENCES = {
    "A000012": _series("1/(1 - x)"),
    "A000027": Known("n"),
    "A000032": Known("fibonacci(n - 1) + fibonacci(n + 1)", "(2 - x)/(1 - x - x^2)"),
    "A000045": _series("x/(1 - x - x^2)"),
    "A000071": Known("fibonacci(n) - 1"),
    "A000073": _series("x^2/(1 - x - x^2 - x^3)"),
    "A000078": _series("x^3/(1 - x - x^2 - x^3 - x^4)"),
    "A000079": Known("2^n", "1/(1 - 2x)"),
    "A000108": _series("(1 - sqrt(1 - 4x))/(2x)"),
    "A000124": Known("n(n + 1)/2 + 1"),
    "A000125": Known("(n^3 + 5n + 6)/6"),
    "A000129": _series("x/(1 - 2x - x^2)"),
    "A000142": Known("n!"),
    "A000217": Known("n(n + 1)/2"),
    "A000225": Known("2^n - 1"),
    "A000244": Known("3^n", "1/(1 - 3x)"),
    "A000290": Known("n^2"),
    "A000292": Known("n(n + 1)(n + 2)/6"),
    "A000295": Known("2^n - n - 1"),
    "A000302": Known("4^n", "1/(1 - 4x)"),
    "A000325": Known("2^n - n"),
    "A000330": Known("n(n + 1)(2n + 1)/6"),
    "A000332": Known("binomial(n, 4)"),
    "A000578": Known("n^3"),
    "A000930": _series("1/(1 - x - x^3)"),
    "A000984": _series("1/sqrt(1 - 4x)"),
    "A001003": _series("(1 + x - sqrt(1 - 6x + x^2))/(4x)"),
    "A001006": _series("(1 - x - sqrt(1 - 2x - 3x^2))/(2x^2)"),
    "A001045": Known("(2^n - (-1)^n)/3", "x/(1 - x - 2x^2)"),
    "A001263": Known("binomial(n - 1, k - 1)*binomial(n, k - 1)/k"),
    "A001333": _series("(1 - x)/(1 - 2x - x^2)"),
    "A001405": Known("binomial(n, floor(n/2))"),
    "A001477": Known("n"),
    "A001519": Known("fibonacci(2n - 1)", "(1 - 2x)/(1 - 3x + x^2)"),
    "A001700": Known("binomial(2n + 1, n + 1)"),
    "A001764": Known("binomial(3n, n)/(2n + 1)"),
    "A001787": Known("n*2^(n - 1)"),
    "A001792": Known("(n + 2)*2^(n - 1)"),
    "A001850": _series("1/sqrt(1 - 6x + x^2)"),
    "A001906": Known("fibonacci(2n)", "x/(1 - 3x + x^2)"),
    "A002378": Known("n(n + 1)"),
    "A002426": _series("1/sqrt(1 - 2x - 3x^2)"),
    "A002450": Known("(4^n - 1)/3"),
    "A002893": Known("Sum_{k=0..n} binomial(n, k)^2*binomial(2k, k)"),
    "A002895": Known("Sum_{k=0..n} binomial(n, k)^2*binomial(2k, k)*binomial(2n - 2k, n - k)"),
    "A003462": Known("(3^n - 1)/2"),
    "A005043": _series("(1 + x - sqrt(1 - 2x - 3x^2))/(2x(1 + x))"),
    "A005408": Known("2n + 1"),
    "A006318": _series("(1 - x - sqrt(1 - 6x + x^2))/(2x)"),
    "A007051": Known("(3^n + 1)/2"),
    "A007318": Known("binomial(n, k)"),
    "A007583": Known("(2^(2n + 1) + 1)/3"),
    "A007598": Known("fibonacci(n)^2"),
    "A009766": Known("binomial(n + k, n)*(n - k + 1)/(n + 1)"),
    "A011782": _series("(1 - x)/(1 - 2x)"),
    "A026671": _series("1/(sqrt(1 - 4x) - x)"),
    "A033321": _series("2/(1 + x + sqrt(1 - 6x + 5x^2))"),
    "LegendreP": Known("Sum_{j=0..n} binomial(n, j)*binomial(n + j, j)*((k - 1)/2)^j"),
    "ChebyshevU": Known("Sum_{j=0..n/2} (-1)^j*binomial(n - j, j)*(2k)^(n - 2j)"),
}
#: In lower case. The Schroeder numbers are the large ones, unless they are called little.
NAMES = {
    "catalan": "A000108",
    "catalannumber": "A000108",
    "fibonacci": "A000045",
    "fib": "A000045",
    "lucas": "A000032",
    "lucasl": "A000032",
    "pell": "A000129",
    "jacobsthal": "A001045",
    "motzkin": "A001006",
    "narayana": "A001263",
    "triangular": "A000217",
    "large schroeder": "A006318",
    "little schroeder": "A001003",
    "central delannoy": "A001850",
    "centraldelannoy": "A001850",
    "central binomial": "A000984",
    "legendrep": "LegendreP",
    "chebyshevu": "ChebyshevU",
}
#: What a sequence is taken to be if the claim does not say. Other people mean other things.
CUSTOMARY = {"F": "fibonacci", "L": "lucas", "C": "catalan"}
