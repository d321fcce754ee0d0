"""Numbers as people and instruments spell them, and the evidence for a decimal mark.

If `1.234` or `1,234` could be thousands, and no cell in the first 500 lines settles it, the mark
must be given. A point in comma-separated text is decimal, and so is the mark in a temperature or a
percentage. A space may follow a number's sign, as in `- 93.1`, and a cell like `3 %` may repeat its
column's unit.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from mrjt.errors import InputError
from mrjt.tables.headings import is_unit
from mrjt.tables.reading import OpenChoiceError, Reading

GAPS = frozenset({"", "-", "--", "---", "–", "—", "nan", "na", "n/a", "#n/a", "null", "none"})

_MARK_NAMES = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_NUMBER = re.compile(r"(?:([-+]) *)?([.,]?\d(?:[\d.,]|'| (?=[\d ]+[.,]))*)(e[-+]?\d+)?(.*)", re.I)
_FIXED_SPACE = re.compile(r"(?<=\d)[\u00a0\u2009\u202f\u2019](?=\d)")  # or an apostrophe
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DIGITS = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+)(?:[{mark}]\d*)?")
    for mark, other in _OTHER.items()
}


class Spelling(NamedTuple):
    """A cell that holds a number. `marks` are the decimal marks under which it is one."""

    sign: str
    digits: str
    exponent: str
    unit: str
    marks: str

    @property
    def ambiguous(self) -> bool:
        """Whether it is like 1.234, which is a thousand times more under the other mark."""
        return len(self.marks) == 2 and bool(_EITHER.fullmatch(self.digits))

    def value(self, mark: str) -> float:
        """The number, taking `mark` as the decimal mark if the spelling leaves that open."""
        mark = mark if mark in self.marks else self.marks[0]
        digits = re.sub(rf"[^\d{mark}]", "", self.digits).replace(",", ".")
        return float(self.sign + digits + self.exponent)


@lru_cache(maxsize=2**14)
def spell(text: str) -> Spelling | None:
    """How `text` spells a number, with or without a unit after it, or None if it is not one."""
    if not text.isascii():
        if re.search(r"\d[²³¹⁰-⁹¼-¾]", text):  # normalising would turn 10³ into 103
            return None
        text = _FIXED_SPACE.sub("'", text.replace("º", "°").replace("−", "-"))
        text = unicodedata.normalize("NFKC", text)
    match = _NUMBER.fullmatch(text.strip())
    if match is None:
        return None
    sign, digits, exponent, unit = match.groups("")
    if re.fullmatch("[a-z]", unit):  # 2a is a label
        return None
    if (unit := unit.strip()) and (unit[0] in "-–([" or not is_unit(unit)):
        return None
    marks = "".join(mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(digits))
    if exponent and _EITHER.fullmatch(digits):
        marks = digits[-4]
    return Spelling(sign, digits, exponent, unit, marks) if marks else None


def is_gap(text: str) -> bool:
    """Whether a cell only says that there is no value."""
    return text.strip().casefold() in GAPS


@dataclass
class DecimalEvidence:
    """The first cell, as (line, text), that shows each mark in each role."""

    decimal: dict[str, tuple[int, str]] = field(default_factory=dict)
    ambiguous: dict[str, tuple[int, str]] = field(default_factory=dict)
    grouping: set[str] = field(default_factory=set)

    def add(self, cells: Iterable[tuple[int, str]], are_small: bool = False) -> None:
        """Weigh more cells, each given with its line. Those that `are_small` are below 10,000."""
        for line, text in cells:
            if (number := spell(text)) is None:
                continue
            if number.ambiguous and are_small and len(number.digits) > 5:
                self.decimal.setdefault(number.digits[-4], (line, text))
            elif number.ambiguous:
                self.ambiguous.setdefault(number.digits[-4], (line, text))
            elif len(number.marks) == 1:
                self.decimal.setdefault(number.marks, (line, text))
                self.grouping |= {_OTHER[number.marks]} & set(number.digits)

    def mark(self, reading: Reading, presumed: str | None = None) -> str | None:
        """The file's decimal mark, or None if no cell depends on it. Doubt is an error.

        `presumed` is the mark that the format implies, which holds if no cell shows the other.
        A mark is taken to group thousands only if some cell proves it, or the user says so.
        """

        def quote(cell: tuple[int, str]) -> str:
            return f"{cell[1].strip()!r} on {reading.place(cell[0])}"

        if reading.decimal:
            other = _OTHER[reading.decimal]
            if other in self.decimal:
                raise InputError(
                    f"the decimal mark is set to a {_MARK_NAMES[reading.decimal]}, but "
                    f"{quote(self.decimal[other])} has a decimal {_MARK_NAMES[other]}. Correct "
                    "the setting or the cell."
                )
            return reading.decimal
        if len(self.decimal) == 2 and self.ambiguous:
            point, comma, either = (
                self.decimal["."],
                self.decimal[","],
                min(self.ambiguous.values()),
            )
            raise InputError(
                f"{quote(point)} has a decimal point and {quote(comma)} a decimal comma, so "
                f"{quote(either)} is ambiguous. Use one decimal mark throughout."
            )
        mark = None if len(self.decimal) == 2 else next(iter(self.decimal), presumed)
        for seen, cell in self.ambiguous.items():
            if seen != mark and seen not in self.grouping:
                raise OpenChoiceError(
                    f"{quote(cell)} is ambiguous: the {_MARK_NAMES[seen]} may mark decimals or "
                    "thousands. Say which is the decimal mark.",
                    "decimal",
                    *_MARK_NAMES.values(),
                )
        return mark
