"""From the text of a claim to tokens. Every character is in exactly one, or is refused."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from permheap.notation.claims import functions, known
from permheap.notation.claims.trees import refusal
from permheap.runtime.budget import tick
from permheap.runtime.errors import quote

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"


def _words(words: Iterable[str]) -> str:
    """Match any of some phrases, in any case, and not as the start of a longer word."""
    return rf"(?i:{'|'.join(sorted(words, key=len, reverse=True))})(?![A-Za-z])"


_GREEK = "alpha|beta|delta|theta|lambda|mu|rho|tau|psi|omega"
_GF = r"(?:(?:o\.)?g\.f\.|(?:ordinary )?generating (?:function|series))"
_SERIES_OF = rf"{_words([_GF])} (?:of|for) (?:the )?"
_DATE = r"[A-Z][a-z]{2,8}\.? \d\d?,? \d{4}"
_LINKED = r"_[^\W\d_][^_\n=]{2,60}_"
_PERSON = rf"(?:{_LINKED}|(?:[A-Z]\. ?)*[A-Z][^\W\d_]+(?:[ .'-]+[^\W\d_]+)*(?: \([\w.()@+-]+\))?)"
_PEOPLE = rf"{_PERSON}(?:(?:, | and |, and )(?!{_DATE}){_PERSON})*"
_EDITED = r"[A-Za-z][a-z]*(?: [a-z]+){0,3}(?<=ed)"  # as "corrected", or "Typo fixed"
_AFTERWARDS = rf"(?:, {_DATE})*(?:[,;] (?:after|{_EDITED} by) {_PEOPLE}(?:, {_DATE})?)*"
_CORRECTION = rf"(?:{_EDITED} by|[Ff]rom) {_PEOPLE}{_AFTERWARDS}\.?"
_NAMED = rf"A\d{{6}}(?!\d)|{_words(name.replace('oe', '(?:oe|o|ö)') for name in known.NAMES)}"

#: Words that may start a clause, and that change nothing in its meaning.
_LEADS = (
    *("also", "the", "then", "thus", "hence", "so", "and", "else", "otherwise"),
    *("we have", "that", r"i\.e\.", "(?:or,? )?equivalently", "alternatively"),
    *("conjectures?", "conjectured", "conjecturally", "empirical(?:ly)?", "apparently"),
    *("another", "alternative", "shorter", "simpler", "(?:in|non-?)?homogeneous", "equivalent"),
    *(r"\(?(?:of )?order \d\d?\)?", "(?:first|second|third|fourth|fifth)[- ]order", "holonomic"),
    *("factored", "partial fractions"),
    *("it appears that", "d-finite", "linear", "recurrences?(?: relation)?", "recursion"),
    *("(?:explicit |binet |closed )?formula", "closed[- ]form"),
    *("initial (?:values?|conditions?|terms?)", "starting", "thereafter", "expansion of"),
    *("asymptotics", "asymptotically", r"as n ?(?:->|→|\\to) ?(?:oo|∞|infinity|\\infty)"),
    *(
        r"(?:recursively defined )?continued fraction(?:,(?: [\w' -]{3,12} kind,)? \d-step)?",
        "in powers of [xztq]",
        "in Z",
    ),
    *("(?:functional|algebraic|differential) equation", "with offset [01]", "ogf"),
    *(r"(?:equation|eq|recurrence|rec|gf|terms)(?: ?:?=(?!=))?", r"series(?=  )", "with"),
)
#: Kinds of formula that have no verdict, by the word that gives each away.
_UNJUDGED = {
    r"integral(?:_\b|_)?|int(?:egrate)?": "an integral",
    r"lim(?:it)?": "a limit",
    r"rootof": "a root that is given by RootOf",
    r"(?:\w+ )?transform|(?:self-)?convolution|partial sums|first differences": "a transform",
    r"(?:production )?matrix|(?:upper|top) left|determinant|det|permanent": "a matrix",
    r"row sums|triangle|column|diagonal": "a part of another table",
    r"number of": "a description in words",
}

_KINDS = {
    "cases": r"(?:\\left\\\{\s*)?\\begin\{(?:cases|array)\}(?:\{[lcr]+\})?",
    "endcases": r"\\end\{(?:cases|array)\}(?:\s*\\right\.)?",
    "gap": r"[ \t\r\xa0\u2009\u202f\ufeff$]+"
    r"|\\[,;:! ()\[\]]|#.*|\(\*.*?\*\)"
    r"|\\(?:left|right|[bB]igg?[lr]?|displaystyle|limits|q?quad)(?![a-z])"
    r"|\\(?:begin|end)\{(?:equation|align|aligned|displaymath)\*?\}"
    r"|\b\w(?:, \w)? ?= ?(?:var|function)\(['\"]\w(?: \w)?['\"]\)",
    "font": r"\\(?:text(?:rm|it)?|math(?:rm|it|bf|cal)|operatorname|mbox) ?\{",
    "entry": r"(?m:^)\s*%[FNCe](?: A\d{6})?(?= )",
    # Who added a line to the OEIS, and when. A name with no link must follow a full stop.
    "credit": rf"[-–] ?(?={_LINKED}){_PEOPLE}{_AFTERWARDS}"
    rf"|(?:(?<=\. )|(?<=\.))[-–] ?(?={_PEOPLE}, {_DATE}){_PEOPLE}{_AFTERWARDS}"
    rf"|(?i:from) {_PEOPLE}, {_DATE}(?=:)|\((?:Start|End)\)"
    rf"|\[{_CORRECTION}\]|\({_CORRECTION}\)|(?<=\. ){_CORRECTION}$"
    r"|\[[A-Z][a-z]+[^][=<>+*^/\n]*\(?(?:19|20)\d\d[^][=<>+*^/\n]*\]"
    r"|(?:[Cc]f\.|[Ss]ee(?: also)?|Compare with|Special case of) A\d{6}(?:(?:, | and )A\d{6})*"
    r"(?=[.;)]|$)",
    "transform": _words(
        ["(?:the )?(?:(?:(?:inverse )?binomial|invert) transform|partial sums) of"]
    ),
    "described": rf"(?:(?:{_SERIES_OF}|(?i:the )(?:{_SERIES_OF}|[a-z]-?th )?)"
    rf"(?P<sequence>{_NAMED})(?:\(n\))?|(?P<bare>{_NAMED})(?= (?:numbers?|{_GF})))"
    rf"(?: (?:numbers?|sequence|series|{_GF}))?(?:,? \(?A\d{{6}}(?:\(n\))?\)?)?",
    "annuls": _words(["has (?:the )?minimal polynomial"]),
    "rootof": r"the (?:(?:smallest|largest|unique|only|positive|real) ){0,3}root of"
    r"(?: the (?:equation|polynomial))?",
    "constant": r"(?:\\?[pP]i|oo|[iI]nfinity|inf|\\infty|\\?phi|\\varphi|GoldenRatio)(?![A-Za-z])"
    r"|[π∞φ]|A001622|the (?:golden ratio|imaginary unit)",
    "exponential": _words([r"e\.g\.f\.", "egf", "exponential generating function"]),
    "ordinary": _words([_GF, r"g\.f"]),
    "where": _words(["where", "let", "here"]),
    "if": _words(["for", "for all", "if", "when"]),
    "is": _words(["(?:is|are|be)(?: given by| equal to)?", "equals"]),
    "satisfies": _words(["satisfies", "satisfy"]),
    "parity": _words(["even", "odd"]),
    "lead": _words(_LEADS),
    "unjudged": rf"\\?{_words(_UNJUDGED)}",
    "ellipsis": r"\.{3,}|…|⋯|\\[lcd]?dots",
    "to": r"\.\.",
    "newline": r"\n|\\\\",
    "stop": r"[,;]|\.(?!\d)|:(?!=)",
    "column": "&",
    "relation": r"[<>]=?|[≥≤]|\\[gl]eq?(?:slant)?(?![a-z])|==|:=|=|~|\\sim(?![a-z])",
    "infix": r"\\over(?![a-z])|\\choose|choose(?![a-z])",
    "mod": r"\\bmod|(?<=[\w)] )mod(?= )",
    "fraction": r"\\[dtc]?frac|\\[dt]?binom(?![a-z])",
    "root": r"\\?[sS]qrt|√",
    "rounding": r"\\[lr](?:floor|ceil)|[⌊⌋⌈⌉]",
    "limits": rf"\\?{_words(['sum', 'product', 'prod'])}(?= ?(?:\\limits)?_|\{{[^,{{}}]*\}})"
    r"|[Σ∑Π∏]",
    "known": _NAMED,
    "function": rf"\\?{_words(set(functions.NAMES) - {'o'})}|O(?= ?(?:\\left)?[(\[])",
    "decimal": r"[0-9]+\.[0-9]+(?:\.{3,}|…|\\ldots)?",
    "number": r"[0-9]+",
    "raised": f"[{SUPERSCRIPTS}]+",
    "power": r"\^|\*\*",
    "times": r"[*×·⋅]|\\cdot(?![a-z])|\\times",
    "sign": r"[-+−–]",
    "symbol": r"[/_!']",
    "open": r"[(\[{]|\\\{",
    "close": r"[)\]}]|\\\}",
    "greek": rf"\\?(?:{_GREEK})(?![A-Za-z])|[αβδθλμρτψω]",
    "word": r"\\[A-Za-z]+|[a-z]{3,}|[A-Z][a-z]{2,}",
    "name": r"[A-Za-z][0-9]{0,4}(?![0-9])",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()))

_SPELLINGS = {
    **dict.fromkeys(("==", ":="), "="),
    **dict.fromkeys(("≥", r"\ge", r"\geq", r"\geqslant"), ">="),
    **dict.fromkeys(("≤", r"\le", r"\leq", r"\leqslant"), "<="),
    **dict.fromkeys(("−", "–"), "-"),
    **dict.fromkeys(("pi", "Pi", r"\pi", r"\Pi", "π"), "pi"),
    **dict.fromkeys(("oo", "inf", "Infinity", r"\infty", "∞"), "infinity"),
    **dict.fromkeys((r"\phi", r"\varphi", "φ"), "phi"),
    **dict.fromkeys(("GoldenRatio", "the golden ratio", "A001622"), "golden"),
    **dict(zip("⌊⌋⌈⌉", (r"\lfloor", r"\rfloor", r"\lceil", r"\rceil"))),
    **dict(zip("Σ∑Π∏", ("sum", "sum", "prod", "prod"))),
    "the imaginary unit": "imaginary",
    r"\sim": "~",
    r"\{": "{",
    r"\}": "}",
}


class Token(NamedTuple):
    """A token in its plain spelling, with the indices in the claim at which it starts and stops."""

    kind: str
    text: str
    at: int
    stop: int


def _sequence(name: str) -> str:
    """Return the key of a named sequence. An A-number is its own."""
    return known.NAMES.get(re.sub("schr(oe|o|ö)", "schroe", name.lower()), name)


def _spelled(match: re.Match[str], kind: str) -> str:
    if kind == "described":
        return _sequence(match["sequence"] or match["bare"])
    if kind == "known":
        return _sequence(match[0])
    text = _SPELLINGS.get(match[0], match[0])
    return text.lstrip("\\").lower() if kind in ("function", "limits", "parity", "greek") else text


def _refusal(text: str, at: int, match: re.Match[str] | None) -> Exception:
    found = match[0] if match else text[at]
    for pattern, what in _UNJUDGED.items():
        if re.fullmatch(pattern, found.lstrip("\\").lower()):
            return refusal(f"{what} cannot be judged", at)
    return refusal(f"{quote(found)} has no meaning in a formula", at)


def tokens(text: str) -> Iterator[Token]:
    """Yield the tokens, and then one of the kind ``end``. Only a font and spaces leave none."""
    at, in_cases, braces = 0, False, list[bool]()  # whether each open brace is a font's
    while at < len(text):
        tick()
        match = _TOKEN.match(text, at)
        kind = next(k for k in _KINDS if match[k] is not None) if match else "word"
        if not match or kind in ("word", "unjudged"):
            raise _refusal(text, at, match)
        in_cases = kind == "cases" or (in_cases and kind != "endcases")
        if kind == "font" or match[0] == "{":
            braces.append(kind == "font")
        closes_font = match[0] == "}" and bool(braces) and braces.pop()
        if kind not in ("gap", "font") and not closes_font and (kind != "column" or in_cases):
            yield Token("name" if kind == "greek" else kind, _spelled(match, kind), at, match.end())
        at = match.end()
    yield Token("end", "", max(at - 1, 0), at)
