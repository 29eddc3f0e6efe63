"""The grammar of one formula, by recursive descent.

sum      = product {sign product} [sign "..."]
product  = factor {["*" | "/" | "mod"] factor} ["..."]
factor   = {sign} atom {"!"} ["^" factor]
atom     = number | name [subscript] [arguments] | function arguments | bracket sum bracket
         | "Sum_" limits product | "[x^" factor "]" product | "[" comparison "]" | TeX's forms
"""

from permheap.notation.claims import functions, trees
from permheap.notation.claims.cursor import CLOSING, Cursor
from permheap.notation.claims.tokens import SUPERSCRIPTS, Token
from permheap.notation.claims.trees import INDICES, VARIABLES, Node, refusal

_DEEPEST = 60
_STARTS_A_FACTOR = (
    *("name", "known", "constant", "function", "fraction", "root", "limits", "open", "cases"),
    *(r"\lfloor", r"\lceil"),
)
_PLAIN_DIGITS = str.maketrans(SUPERSCRIPTS, "0123456789")


class FormulaParser:
    """Reads formulas. ``doubts`` are the places that somebody may have meant in another way."""

    def __init__(self, cursor: Cursor) -> None:
        self._cursor, self._depth = cursor, 0
        self._is_cut_off = False  # after "...", brackets need not be closed
        self.doubts: list[tuple[str, int]] = []

    def formula(self) -> Node:
        """Read a whole formula."""
        self._is_cut_off = False
        return self._sum()

    def is_aside(self) -> bool:
        """Say whether the next bracket holds a remark, as in (n > 1), and not a formula."""
        if not self._cursor.sees("("):
            return False
        return any(t.kind in ("relation", "lead", "if", "parity") for t in self._cursor.inside())

    def _sum(self) -> Node:
        terms = [self._product()]
        while sign := self._cursor.take("sign"):
            if dots := self._cursor.take("ellipsis"):
                if self._cursor.sees("sign"):
                    raise refusal("terms are left out here; write them as a Sum", dots.at)
                self._is_cut_off = True
                return Node("sum", (*terms, Node("more", at=dots.at)), at=terms[0].at)
            terms.append(self._product() if sign.text == "+" else trees.negative(self._product()))
        return terms[0] if len(terms) == 1 else Node("sum", tuple(terms), at=terms[0].at)

    def _stands_beside(self) -> bool:
        """Say whether a factor follows with no sign of multiplication."""
        cursor = self._cursor
        if cursor.sees("number"):  # as Maple's TeX has it, in 3 \, 2^{n}
            return cursor.sees("power", ahead=1) and len(cursor.ahead().text) < 3
        return cursor.sees(*_STARTS_A_FACTOR) and not self.is_aside()

    def _product(self) -> Node:
        cursor, factors = self._cursor, [self._factor()]
        while True:
            operator = cursor.take("times", "/", "mod")
            if dots := cursor.take("ellipsis"):
                self._is_cut_off = True
                factors.append(Node("unit", at=dots.at))
            elif operator and operator.kind == "mod":
                self.doubts.append(("mod has several readings; write mod(a, b)", operator.at))
                whole = Node("product", tuple(factors), at=factors[0].at)
                factors = [trees.function("mod", whole, self._factor(), at=operator.at)]
            elif operator:
                factors.append(
                    trees.inverse(self._factor()) if operator.text == "/" else self._factor()
                )
            elif not self._stands_beside():
                break
            elif factors[-1].kind == "inverse":
                raise refusal("a/b c has two readings; write a/(b*c) or (a/b)*c", cursor.ahead().at)
            else:
                factors.append(self._factor())
        return (
            factors[0] if len(factors) == 1 else Node("product", tuple(factors), at=factors[0].at)
        )

    def _factor(self) -> Node:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise refusal(f"it is nested more than {_DEEPEST} deep", self._cursor.ahead().at)
        if sign := self._cursor.take("sign"):
            found = self._factor() if sign.text == "+" else trees.negative(self._factor())
        else:
            found = self._raised(self._with_factorials(self._atom()))
        self._depth -= 1
        return found

    def _with_factorials(self, base: Node) -> Node:
        if not self._cursor.take("!"):
            return base
        return trees.function("doublefactorial" if self._cursor.take("!") else "factorial", base)

    def _raised(self, base: Node) -> Node:
        cursor = self._cursor
        if digits := cursor.take("raised"):
            exponent = Node("number", text=digits.text.translate(_PLAIN_DIGITS))
        elif cursor.take("power"):
            exponent = self._factor()
            is_constant = base.kind == "number" or base == trees.name("e")
            runs_on = cursor.sees("number", ahead=-1) and cursor.sees("name") and cursor.touches()
            if is_constant and runs_on:
                raise refusal("2^2n has two readings; use brackets", cursor.ahead().at)
        else:
            return base
        is_function = base.kind == "name" and base.text not in VARIABLES | INDICES
        if is_function and cursor.sees("(") and cursor.sees(")", ahead=2):
            why = f"write {base.text}(x)^k for a power, or * for a product"
            raise refusal(why, cursor.ahead().at)
        return trees.power(base, exponent)

    def _atom(self) -> Node:
        cursor = self._cursor
        if cursor.sees("open"):
            return self._bracketed()
        token = cursor.expect("number", "decimal", *_STARTS_A_FACTOR)
        match token.kind:
            case "number" | "decimal":
                return Node(token.kind, text=token.text, at=token.at)
            case "constant" if token.text != "phi":
                return trees.function(token.text, at=token.at)
            case "function":
                return functions.applied(token.text, self._arguments(), token.at)
            case "fraction":
                if cursor.sees("number") and len(cursor.ahead().text) > 1:
                    raise refusal("TeX would take one digit here; use braces", cursor.ahead().at)
                top, bottom = self._tex_argument(), self._tex_argument()
                is_fraction = token.text.endswith("frac")
                return trees.quotient(top, bottom) if is_fraction else _binomial(top, bottom)
            case "root":
                return self._root(token)
            case "rounding":
                inside = self._sum()
                cursor.expect(token.text.replace("\\l", "\\r"))
                return trees.function("floor" if "floor" in token.text else "ceiling", inside)
            case "limits":
                return self._summed(token)
            case "cases":
                return self._cases(token)
        return self._named(token)

    def _close(self, opening: Token) -> None:
        if not self._cursor.take(CLOSING[opening.text]) and not self._is_cut_off:
            raise self._cursor.unexpected()

    def _bracketed(self) -> Node:
        cursor = self._cursor
        opening = cursor.expect("open")
        inside = self._comparison() if opening.text == "[" else self._sum()
        if infix := cursor.take("infix"):
            other = self._sum()
            inside = (
                trees.quotient(inside, other) if "over" in infix.text else _binomial(inside, other)
            )
        self._close(opening)
        if opening.text != "[":
            return inside
        match inside:
            case Node("power", (Node("name", text=letter), index)) if letter in VARIABLES:
                if cursor.sees("number") or self._stands_beside():
                    return Node("coefficient", (index, self._product()), letter, opening.at)
            case Node("product", (*_, Node("inverse"))):
                self.doubts.append(
                    ("square brackets may mean the floor; write floor(...)", opening.at)
                )
        return inside

    def _comparison(self) -> Node:
        left = self._sum()
        if not (relation := self._cursor.take("=", "<", "<=", ">", ">=")):
            return left
        return Node("compare", (left, self._sum()), relation.text, left.at)

    def _argument(self) -> Node:
        """Read a formula, a comparison, a range, or a list of formulas."""
        cursor = self._cursor
        if cursor.sees("[", "{") and cursor.sees("close", ahead=1):
            opening = cursor.expect("open")
            self._close(opening)
            return Node("list", at=opening.at)
        if cursor.sees("[", "{") and self._is_whole_argument():
            at = cursor.ahead().at
            return Node("list", tuple(self._arguments()), at=at)
        found = self._comparison()
        if found.kind == "compare" and found.parts[0].kind == "name" and cursor.take("to"):
            return Node("range", (found.parts[1], self._sum()), found.parts[0].text, found.at)
        return found

    def _is_whole_argument(self) -> bool:
        """Say whether a comma or a closing bracket comes just after the next bracket."""
        count, depth = 1, 1
        while depth and not self._cursor.sees("end", ahead=count):
            depth += self._cursor.sees("open", ahead=count) - self._cursor.sees(
                "close", ahead=count
            )
            count += 1
        return self._cursor.sees(",", "close", ahead=count)

    def _arguments(self) -> list[Node]:
        opening = self._cursor.expect("open")
        found = [self._argument()]
        while self._cursor.take(","):
            found.append(self._argument())
        self._close(opening)
        return found

    def _tex_argument(self) -> Node:
        """Read what is in brackets; or one letter or digit, as TeX does."""
        if self._cursor.sees("open"):
            return self._bracketed()
        token = self._cursor.expect("name", "number", "constant")
        if token.kind == "constant":
            return trees.function(token.text, at=token.at)
        return Node(token.kind, text=token.text, at=token.at)

    def _root(self, token: Token) -> Node:
        cursor, degree = self._cursor, trees.number(2)
        if token.text == r"\sqrt" and cursor.sees("["):
            degree = self._bracketed()
        if not cursor.sees("open"):
            self.doubts.append(("it is not clear how far the root goes; use brackets", token.at))
        return trees.power(self._tex_argument(), trees.inverse(degree))

    def _limits(self) -> Node:
        """Read k = 0..n, or k >= 0, or 0 <= k <= n; or k = 0, whose end comes after it."""
        at, sides, relations = self._cursor.ahead().at, [self._sum()], []
        while relation := self._cursor.take("relation", "to"):
            relations.append(relation.text)
            sides.append(self._sum())

        def moved(bound: Node, relation: str, by: int) -> Node:
            return bound if "=" in relation else Node("sum", (bound, trees.number(by)))

        match sides, relations:
            case ([Node("name", text=letter), *ends], ["=", ".."] | ["="]):
                return Node("range", tuple(ends), letter, at)
            case [Node("name", text=letter), first], [">=" | ">"]:
                return Node(
                    "range", (moved(first, relations[0], 1), functions.INFINITY), letter, at
                )
            case [first, Node("name", text=letter), last], ["<" | "<=", "<" | "<="]:
                ends = [moved(first, relations[0], 1), moved(last, relations[1], -1)]
                return Node("range", tuple(ends), letter, at)
        raise refusal("expected limits, such as k = 0..n or k >= 0", at)

    def _summed(self, token: Token) -> Node:
        """The body is the product that follows."""
        cursor, kind = self._cursor, "Sum" if token.text == "sum" else "Product"
        cursor.take("_")
        opening, limits = cursor.expect("open"), [self._limits()]
        while cursor.take(",", ";"):
            limits.append(self._limits())
        self._close(opening)
        if len(limits[-1].parts) == 1:
            cursor.expect("power")
            limits[-1] = limits[-1].with_parts(*limits[-1].parts, self._tex_argument())
        if any(len(each.parts) == 1 for each in limits):
            raise refusal("a limit is missing", opening.at)
        body = self._product()
        last = body.parts[-1] if body.kind == "product" else body
        if kind == "Product" and last is not body and limits[-1].text not in last.free():
            why = "this factor may be meant outside the product; put it in front"
            self.doubts.append((why, last.at))
        for each in reversed(limits):
            body = functions.over(kind, each, body)
        return body

    def _cases(self, token: Token) -> Node:
        """Read TeX's rows of a value and a condition."""
        cursor, pairs = self._cursor, list[Node]()
        while not cursor.take("endcases"):
            value = self._sum()
            cursor.take(",")
            cursor.expect("column")
            cursor.take("if")
            pairs += [value] if cursor.take("lead") else [self._comparison(), value]
            cursor.take(",", ".", ";")
            cursor.take("newline")
        return functions.cases(pairs, token.at)

    def _has_arguments(self) -> bool:
        """Mathematica has square brackets. They may also hold a condition, as a factor."""
        if self._cursor.sees("["):
            return not any(token.kind == "relation" for token in self._cursor.inside())
        return self._cursor.sees("(") and not self.is_aside()

    def _named(self, token: Token) -> Node:
        cursor, text = self._cursor, token.text
        if text in VARIABLES | INDICES and not cursor.sees("_"):
            return trees.name(text, token.at)
        if cursor.take("_"):
            is_bare, subscript = cursor.sees("name"), self._tex_argument()
            if is_bare and cursor.sees("sign") and cursor.touches():
                self.doubts.append(("a longer subscript needs braces", subscript.at))
            is_label = subscript.kind == "name" and subscript.text not in INDICES
            if is_label or (subscript.kind == "number" and self._has_arguments()):
                text = f"{text}_{subscript.text}"
            else:
                return Node("subscript", (subscript,), text, token.at)
        primes = 0
        while cursor.take("'"):
            primes += 1
        found = trees.name(text, token.at)
        if text != "phi" and self._has_arguments():
            found = Node("call", tuple(self._arguments()), text, token.at)
        if primes and not all(part.text in VARIABLES for part in found.parts):
            raise refusal("a derivative must be at the variable itself", token.at)
        for _ in range(primes):
            found = Node("derivative", (found,), at=token.at)
        return found


def _binomial(top: Node, bottom: Node) -> Node:
    return trees.function("binomial", top, bottom, at=top.at)
