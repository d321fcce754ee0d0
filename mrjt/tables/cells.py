"""A table as a format delivers it, before its text has been interpreted."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrjt.tables.layout import Layout
from mrjt.tables.numbers import DecimalEvidence
from mrjt.tables.times import Group, group_by_shape


@dataclass
class Cells:
    """A column of cells. Plain numbers are already floats, so a long log holds little text.

    `texts` are objects of `str`, or for a column of stamps an array of ASCII bytes, which is
    quicker. `words` gives either as `str`.
    """

    numbers: NDArray[np.float64]  # NaN where the cell is empty or text
    text_rows: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    texts: NDArray[Any] = field(default_factory=lambda: np.empty(0, object))
    _stamps: list[Group] | None = None

    @classmethod
    def of_text(cls, texts: NDArray[Any], mark: str | None = None) -> Self:
        """Cells from strings. Given a decimal mark, the plain numbers among them are converted."""
        numbers = np.full(len(texts), np.nan)
        if mark:
            plain = texts if mark == "." else [t.replace(".", "?").replace(",", ".") for t in texts]
            numbers[:] = pd.to_numeric(plain, errors="coerce")
        rows = np.flatnonzero(np.isnan(numbers) & (texts != ""))
        return cls(numbers, rows, texts[rows])

    @classmethod
    def of_bytes(cls, texts: NDArray[np.bytes_]) -> Self:
        """Cells from ASCII text, none of which is converted."""
        rows = np.flatnonzero(texts.view(np.uint8)[:: texts.itemsize])
        return cls(np.full(len(texts), np.nan), rows, texts[rows])

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """The parts, one below the other."""
        packed = all(part.texts.dtype.kind == "S" for part in parts if len(part.texts))
        texts = [part.texts if packed else part.words() for part in parts if len(part.texts)]
        starts = np.cumsum([0, *(len(part.numbers) for part in parts)])
        return cls(
            np.concatenate([part.numbers for part in parts]),
            np.concatenate([p.text_rows + start for p, start in zip(parts, starts, strict=False)]),
            np.concatenate(texts or [np.empty(0, object)]),
        )

    def words(self, which: NDArray[Any] | slice = slice(None)) -> NDArray[Any]:
        """The chosen texts, as objects of `str`."""
        texts = self.texts[which]
        return texts.astype(str).astype(object) if texts.dtype.kind == "S" else texts

    def stamps(self) -> list[Group]:
        """The texts that are spelled like times."""
        if self._stamps is None:
            self._stamps = group_by_shape(self.texts)
        return self._stamps

    def time_like(self) -> NDArray[np.bool_]:
        """Which of the texts are among the `stamps`."""
        found = np.zeros(len(self.texts), bool)
        for group in self.stamps():
            found[group.rows] = True
        return found

    def text(self, row: int) -> str:
        """One cell as text."""
        at = np.searchsorted(self.text_rows, row)
        if at < len(self.text_rows) and self.text_rows[at] == row:
            return str(self.words(slice(at, at + 1))[0]).strip()
        return "" if np.isnan(self.numbers[row]) else f"{self.numbers[row]:.15g}"

    def keep_only(self, keep: NDArray[np.bool_]) -> None:
        """Drop the other rows."""
        if not (kept := keep[self.text_rows]).all():
            self.text_rows, self.texts, self._stamps = self.text_rows[kept], self.texts[kept], None
        self.text_rows = self.text_rows - np.searchsorted(np.flatnonzero(~keep), self.text_rows)
        self.numbers = self.numbers[keep]


@dataclass
class RawTable:
    """The cells below a header, by column, with the line of the file that each row came from."""

    layout: Layout
    columns: list[Cells]
    lines: NDArray[np.intp]
    evidence: DecimalEvidence = field(default_factory=DecimalEvidence)
    presumed_mark: str | None = None

    def row(self, index: int) -> list[str]:
        """One row as text."""
        return [cells.text(index) for cells in self.columns]
