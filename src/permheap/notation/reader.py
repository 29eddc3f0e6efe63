"""Reading one permutation, one class, or a file of either."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import TypeVar

from permheap.notation import files, names, objects, printed, tables
from permheap.notation.meaning import Pattern, interpret, listed_classes
from permheap.notation.spelling import BOUNDARY, Spelling
from permheap.notation.syntax import BREAK, HEAPS, Node, parse
from permheap.notation.tokens import WORD, letters
from permheap.notation.values import (
    CheckedClass,
    CheckedPermutation,
    Entry,
    from_values,
    from_word,
    number,
)
from permheap.perms.oneline import show
from permheap.perms.subject import Subject
from permheap.runtime.bounds import (
    MAX_CLASS_TEXT,
    MAX_NESTING,
    MAX_PATTERN_SIZE,
    MAX_TEXT,
    whole_number,
)
from permheap.runtime.budget import reserve, tick
from permheap.runtime.errors import InputError, quote
from permheap.runtime.isolation import isolated

T = TypeVar("T")

_LONG = 10_000  # from this length on, a plain list or word skips the syntax tree
_HEAVY = 4_000_000
_BYTES_FOR_A_CHARACTER = 20


def _long_entry(text: str) -> Entry | None:
    text = text.strip()
    inside = text[1:-1].strip() if text[0] + text[-1] in ("[]", "{}") else text
    for gap in (r"\s*+,\s*+", r"[ \t]++"):
        if re.fullmatch(rf"[0-9]{{1,18}}+(?:{gap}[0-9]{{1,18}}+)++", inside):
            values = list(map(int, inside.replace(",", " ").split()))
            if sum(value < 10 for value in values) > 1:
                return from_values(values)
    return from_word(letters(text)) if text.isascii() and re.fullmatch(WORD, text) else None


def _parsed(text: str) -> tuple[Node, ...]:
    whole_number(len(text), "the length of the text", MAX_CLASS_TEXT)
    if not (nodes := parse(text)):
        raise InputError("the input is empty; write [] for the empty permutation, Av() for all")
    return nodes


def _bare_word(text: str) -> Entry | None:
    """Read a word that is written as bare numbers."""
    text = Spelling(text).text.strip().removesuffix(".").strip("\"'")
    inside = text[1:-1] if text[:1] + text[-1:] in ("[]", "()", "{}") else text
    if not text or not re.fullmatch(r"[\d\s,;]*+", inside):
        return None
    numbers = re.findall(r"\d+", inside)
    if len(numbers) == 1 and len(numbers[0]) > 1 and inside == text:
        raise InputError(f"the word {quote(text)} is ambiguous; separate its letters")
    return from_word([number(digits) for digits in numbers])


def _own_permutation(text: str) -> object:
    """Return the permutation in a line of JSON that ``show``, ``draw`` or ``rank`` wrote."""
    document = files.json_document(text) if text.lstrip().startswith('{"') else None
    return document.get("one_line", document.get("member")) if isinstance(document, dict) else None


def read_permutation(source: object, word: bool = False) -> Entry:
    """Read exactly one permutation. With ``word``, bare numbers are the letters of a word."""
    if isinstance(source, Entry):
        return source
    if isinstance(source, CheckedPermutation):
        return source._entry()
    if not isinstance(source, str):
        if word:
            return from_word(objects.integers(objects.items_of(source)))
        if not objects.is_integer(source):
            return objects.from_object(source)
        source = str(whole_number(source, "a permutation written as one number", 10**10))
    text = source
    whole_number(len(text), "the length of the text", MAX_TEXT)
    reserve(_BYTES_FOR_A_CHARACTER * len(text))
    if (own := _own_permutation(text)) is not None:
        return objects.from_object(own)
    long = len(text.strip()) > _LONG and not word
    if long and (entry := isolated(lambda: _long_entry(text), heavy=len(text) > _HEAVY)):
        return entry
    if word and (entry := _bare_word(text)):
        return entry
    found = interpret(_parsed(text), classes=False)
    if len(found) != 1 or found[0].heap:
        raise InputError(f"expected one permutation, found {len(found)} in {quote(text)}")
    return found[0].entry


def _own_class(document: object, within: object = None) -> "_Collector | None":
    """Return the class in a JSON object that permheap wrote, with its filters."""
    if not isinstance(document, dict):
        return None
    keys = document.get("class", document)
    if not isinstance(keys, dict) or not {"basis", "heaps"} <= set(keys):
        return None
    collector = _Collector()
    for part in keys, keys.get("in", within):  # a survey works inside a class
        if isinstance(part, dict):
            collector.add(part.get("basis", ()), heap=False, depth=1)
            collector.add(part.get("heaps", ()), heap=True, depth=1)
    collector.filters = printed.json_filters(document)
    return collector


def _require_whole(filters: Collection[str]) -> None:
    if filters:
        raise InputError(
            f"the input names a subset ({', '.join(filters)}), and a whole class is needed here"
        )


class _Collector:
    """The patterns of one class, gathered from any number of sources."""

    def __init__(self) -> None:
        self.basis: list[Entry] = []
        self.heaps: list[Entry] = []
        self.notes: list[str] = []
        self.by_base: dict[int, Entry] = {}
        self.filters: printed.Filters = {}  # those that permheap wrote beside the class
        self.subsets: list[str] = []  # by name

    def keep(self, patterns: Iterable[Pattern], heap: bool) -> None:
        for entry, marked, subset in patterns:
            if subset:
                self.subsets.append(subset)
                continue
            if not entry.values:
                raise InputError("the empty permutation cannot be a pattern: nothing avoids it")
            whole_number(len(entry.values), "the size of a pattern", MAX_PATTERN_SIZE)
            if entry.base is not None:
                self.by_base.setdefault(entry.base, entry)
            if len(self.by_base) == 2:
                zero = show([value - 1 for value in self.by_base[0].values])
                raise InputError(
                    f"0-based and 1-based patterns are mixed: {quote(zero)} and "
                    f"{quote(show(self.by_base[1].values))}"
                )
            (self.heaps if heap or marked else self.basis).append(entry)

    def without_remarks(self, text: str) -> str:
        """Note the filters that permheap wrote after a class, and return the rest of a text."""
        if typed := printed.typed_class(text):
            raise InputError(f"this class is of type {typed.type}, and type A is needed here")
        text, filters = printed.parted(text) if "#" in text else (text, {})
        self.filters = printed.merged(self.filters, filters)
        return text

    def add_json(self, text: str, heap: bool) -> bool:
        """Add a class if the text is permheap's own JSON, and say whether it is."""
        if own := _own_class(files.json_document(text) if '"' in text else None):
            self.add(own.subject(), heap)
            self.subsets += own.subsets
            self.filters = printed.merged(self.filters, own.filters)
        return bool(own)

    def add_text(self, text: str, heap: bool) -> None:
        if not self.add_json(text, heap):
            self.keep(interpret(_parsed(self.without_remarks(text)), classes=not heap), heap)

    def add(self, source: object, heap: bool, depth: int = 0) -> None:
        tick()
        whole_number(depth, "the nesting of lists", MAX_NESTING)
        if isinstance(source, str):
            self.add_text(source, heap)
        elif isinstance(source, CheckedClass):
            if heap:
                raise InputError("a class cannot be a heap pattern; its basis can")
            self.add(source.reading, heap)
        elif isinstance(source, Subject):
            self.keep([Pattern(Entry(p)) for p in source.basis], heap)
            self.keep([Pattern(Entry(h)) for h in source.heaps], heap=True)
            self.notes += source.notes
        elif isinstance(source, Entry | CheckedPermutation) or objects.is_one_permutation(source):
            self.keep([Pattern(read_permutation(source))], heap)
        else:
            items = objects.items_of(source)
            if any(objects.is_integer(item) and item < 10 for item in items):
                self.keep([Pattern(objects.from_object(items))], heap)
            elif not items and depth > 1:
                self.keep([Pattern(Entry(()))], heap)
            else:
                for item in items:
                    self.add(item, heap, depth + 1)

    def named_filters(self) -> printed.Filters:
        return printed.merged(*(names.SUBSETS[name] for name in dict.fromkeys(self.subsets)))

    def whole(self) -> Subject:
        """Return the class, unless the input is of a subset."""
        _require_whole([*self.subsets, *self.filters])
        return self.subject()

    def subject(self) -> Subject:
        if 0 in self.by_base:
            self.notes.append("read as 0-based, since it holds a 0")
        return Subject(
            tuple(entry.values for entry in self.basis),
            tuple(entry.values for entry in self.heaps),
            tuple(dict.fromkeys(self.notes)),
        )


def _joined(parts: Sequence[str]) -> str:
    """Join arguments, which a shell may have cut out of one list or one pair of brackets."""
    whole = any(re.search(r"[^\s,;]\s++[^\s,;]", part) for part in parts)
    return (f" {BOUNDARY}" if whole else " ").join(parts)


def _lines(text: str, read: Callable[[str], T], notes: list[str]) -> Iterator[T]:
    found = False
    for line, content in tables.data(text, notes):
        try:
            yield read(content)
        except InputError as error:
            prose = not found and re.match(r"\W*+[^\W\d]{3}", content)
            hint = " (if it is a title, start it with #)" if prose else ""
            raise InputError(f"line {line}: {error}{hint}") from None
        found = True
    if not found:
        raise InputError("the input holds no permutation")


def _collected(sources: Sequence[object], heaps: object, texts: Sequence[str]) -> _Collector:
    collector = _Collector()
    if strings := [source for source in sources if isinstance(source, str)]:
        for string in strings:
            if not string.strip():
                _parsed(string)
        collector.add_text(_joined(strings), heap=False)
    if numbers := [source for source in sources if objects.is_integer(source)]:
        collector.add(numbers, heap=False)
    for source in sources:
        if not isinstance(source, str) and not objects.is_integer(source):
            collector.add(source, heap=False, depth=1)
    collector.add(heaps, heap=True, depth=1)
    for text in texts:
        if not collector.add_json(text, heap=False):
            bare = collector.without_remarks(text)
            list(_lines(bare, lambda line: collector.add_text(line, heap=False), collector.notes))
    return collector


def read_class(sources: Sequence[object], heaps: object = (), texts: Sequence[str] = ()) -> Subject:
    """Read a class from patterns and names, heap patterns, and the ``texts`` of files."""
    return _collected(sources, heaps, texts).whole()


def read_subset(
    sources: Sequence[object], heaps: object = (), texts: Sequence[str] = (), remarks: bool = True
) -> tuple[Subject, printed.Filters]:
    """Read a class as ``read_class`` does, and the filters that names such as baxter stand for.

    With ``remarks``, also those that permheap wrote beside the class.
    """
    collector = _collected(sources, heaps, texts)
    _require_whole(() if remarks else collector.filters)
    return collector.subject(), printed.merged(collector.named_filters(), collector.filters)


def _surveyed(document: object) -> list[object] | None:
    """Return the classes in the JSON of a survey, or in a JSON list of objects."""
    if isinstance(document, dict) and isinstance(document.get("groups"), list):
        groups = (g.get("classes", [None]) for g in document["groups"] if isinstance(g, dict))
        return [*(c for classes in groups for c in classes), *document.get("failures", ())]
    if isinstance(document, list) and document and isinstance(document[0], dict):
        return document
    return [document] if isinstance(document, dict) else None


def _classes_in(line: str, heaps: bool) -> list[Subject]:
    """Read one class, or a list: in brackets, or as Av(...), Av(...) with no connective."""
    if '"' in line and (own := _own_class(files.json_document(line))):
        return [own.whole()]
    nodes = _parsed(line)
    items = listed_classes(nodes, expected=True)
    several = sum(node.wrapper == "av" for node in nodes) > 1
    if items is None and several and all(node.text != BREAK for node in nodes):
        items = listed_classes([Node("group", "[", nodes)])
    subjects = []
    for part in [nodes] if items is None else [(item,) for item in items]:
        collector = _Collector()
        # Whatever ``heaps`` says, a class that is printed with its heap patterns is that class.
        bare = heaps and not any(c.kind == HEAPS for node in part for c in node.children)
        collector.keep(interpret(part, classes=not bare), bare)
        subjects.append(collector.whole())
    return subjects


def read_class_lines(
    text: str, heaps: bool = False, notes: list[str] | None = None
) -> list[Subject]:
    """Read a list of classes: one a line, or JSON. What is passed over is reported in ``notes``."""
    notes = [] if notes is None else notes
    whole = files.json_document(text) if '"' in text else None
    if documents := _surveyed(whole):
        within = whole.get("in") if isinstance(whole, dict) else None
        owned = [own for document in documents if (own := _own_class(document, within))]
        if len(owned) < len(documents):
            raise InputError("each JSON object must have the keys 'basis' and 'heaps'")
        return [own.whole() for own in owned]
    _require_whole(printed.parted(text)[1])
    found = [c for line in _lines(text, lambda line: _classes_in(line, heaps), notes) for c in line]
    if len(found) == 1 and len(found[0].basis + found[0].heaps) > 1:
        notes.append(f"the file is read as the one class {quote(found[0], 80)}")
    return found


def read_permutation_lines(
    text: str, word: bool = False, notes: list[str] | None = None
) -> list[Entry]:
    """Read a file with one permutation a line. A skipped title is reported in ``notes``."""
    return list(
        _lines(text, lambda line: read_permutation(line, word), [] if notes is None else notes)
    )
