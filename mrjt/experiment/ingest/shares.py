"""From columns of fractions to recipes, with no unit dropped and no bad cell taken for zero.

A sheet of samples may be in any format that a log may, but a chromatograph's own report is refused.
The unit may be in the heading, the row below it, the cells or a column called `Unit`. Otherwise a
remark such as `All values in wt%` gives the basis, and failing that the rig's `basis` does.

- `mol%`, `mole fraction`, `mol/mol`, `vol%` and `ppmv` are by mole.
- `wt%`, `% w/w`, `% m/m`, `weight %`, `mass fraction`, `kg/kg`, `g/kg`, `ppmw` and a name like
  `w_N2` are by mass.
- `g`, `kg` and `mol` are amounts, which need not sum to anything.
- `Area %` and `area` are read by mole, with a warning, unless the fluid also has a column of
  fractions.
- Any other unit follows the rig's stated `basis`, with a warning, or else is an error.

A sample with a bad cell, such as `n.d.`, `<0.01` or a negative number, is left out with a warning.
An empty cell counts as zero only if the others make up the whole, to within 1 % and to within half
of what that fluid has in the other samples.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from mrjt.errors import InputError
from mrjt.experiment.logs import Column, Share, label_of, named_fluid, share_of
from mrjt.experiment.rig import MixtureTable
from mrjt.experiment.run import Floats
from mrjt.results.notices import Notice

_NEAR = 0.05  # of the whole, within which fractions are normalised
_ROUNDING, _MOST_UNSEEN = 0.001, 0.01  # of the whole
_BASIS = r"(?:mass|weight|wt|mole?|molar|vol|volume|area)"
_STATED = re.compile(
    rf"(?i)\b{_BASIS}[ .-]{{0,2}}(?:%|percent|frac|basis)|(?:%|\bby|\bbasis:?) ?{_BASIS}\b"
    r"(?![ -](?:spec|flow))"
    r"|\b(?:w/w|m/m|v/v|kg/kg|mol/mol)\b"
)


def amounts(column: Column) -> Floats:
    """A column's numbers, with NaN for an empty cell and infinity for a bad one."""
    column = column.as_numbers or column
    values: Floats = np.where(column.values < 0, np.inf, column.values)
    if column.strays:
        values[column.strays.rows] = np.inf
    return values


def stated_share(column: Column, beside: str, is_named: bool = False) -> tuple[str, Share | None]:
    """All that is said of a column's unit, and what that means if it is understood.

    If it `is_named` as a fraction in the rig, other words in its name do no harm.
    """
    column = column.as_numbers or column
    found = named_fluid(column)
    rest = found[1] if found else column.name
    if not found or (is_named and "(" not in rest and share_of(rest) is None):
        rest = " ".join(_STATED.findall(rest.replace("_", " ")))
    units = " ".join(filter(None, (column.unit, column.caption, beside)))
    label = " ".join(f"{rest} {units}".split())
    share = share_of(label)
    if share is None and re.fullmatch(r"\s*\(.*\)\s*", rest) and not _STATED.search(rest):
        clear = share_of(units)  # a remark in brackets does no harm beside a whole unit
        share = clear if clear and clear.basis else None
    return label, share


class Shares:
    """The columns of one table of compositions, by fluid.

    `titles` are the lines of text around it, and `beside` is what a column of units says.
    """

    def __init__(
        self,
        columns: Mapping[str, Column],
        table: MixtureTable,
        warnings: list[str],
        titles: Sequence[str] = (),
        beside: str = "",
        are_named: bool = False,
    ) -> None:
        self.columns = columns
        self._shares = [
            _known(column, *stated_share(column, beside, are_named), table, warnings)
            for column in columns.values()
        ]
        bases = {share.basis for share in self._shares if share.basis}
        if not bases:
            said = (share_of(text) for title in titles for text in _STATED.findall(title))
            bases = {share.basis for share in said if share and share.basis}
        kinds = {"mole" if basis == "volume" else basis for basis in bases}
        if len(kinds) > 1 or len({share.is_amount for share in self._shares}) > 1:
            units = (f"{column.heading!r}" for column in columns.values())
            raise InputError(
                f"The fractions are not all of one kind ({' and '.join(sorted(bases))}): "
                f"{', '.join(units)}. Give all by mole or all by mass."
            )
        kind = kinds.pop() if kinds else table.basis
        self.basis = "mass" if kind == "mass" else "mole"
        if kind == "area":
            text = (
                "The fractions are peak areas, and were taken for mole fractions. A detector "
                "responds differently to each fluid, so apply its response factors."
            )
            warnings.append(Notice("sample-basis", text))
        elif "volume" in bases:
            warnings.append("The fractions are by volume, which for a gas is taken as by mole.")
        elif kind != table.basis:
            warnings.append(f"The fractions are read by {kind}, as they are labelled.")

    def recipe(self, row: Floats) -> dict[str, float]:
        """Each fluid's fraction or percent in a row of `amounts`, on this table's `basis`."""
        scales = self._scales(row := np.nan_to_num(row))
        shares = row * (scales / (1 if 1 in scales else 0.01))
        return dict(zip(self.columns, shares.tolist(), strict=True))

    def faults(self, row: Floats, usual: Floats) -> list[int]:
        """The places of a row's bad cells, or of empty ones that cannot be zero.

        An empty cell is zero unless the others fall short by about its fluid's `usual` amount.
        """
        if np.isinf(row).any():
            return list(np.flatnonzero(np.isinf(row)))
        empty, expected = np.isnan(row), self._fractions(np.where(np.isnan(row), usual, row))
        if self._shares[0].is_amount:
            return list(np.flatnonzero(empty & (expected > _MOST_UNSEEN)))
        short = 1 - self._fractions(row).sum()
        allowed = np.clip(expected[empty].sum() / 2 or _MOST_UNSEEN, _ROUNDING, _MOST_UNSEEN)
        likeliest = empty & (expected > 0) if expected[empty].any() else empty
        return list(np.flatnonzero(likeliest)) if short > allowed + 1e-9 else []

    def _fractions(self, row: Floats) -> Floats:
        row = np.nan_to_num(row)
        return row * self._scales(row)

    def _scales(self, row: Floats) -> Floats:
        """Numbers with no scale are percent or fractions, and a spreadsheet shows 0.3 as 30 %."""
        stated = np.array([share.scale or 0.01 for share in self._shares])
        if self._shares[0].is_amount:
            return np.asarray(stated / (row @ stated or 1))
        unstated = np.array([share.scale is None for share in self._shares])
        loose = np.isin(stated, (0.01, 1))
        tries = [stated, np.where(unstated, 1, stated), np.where(loose, 1, stated)]
        tries.append(np.where(loose, 0.01, stated))
        errors = [max(abs(np.log(row @ scales or 1e-30)), _NEAR) for scales in tries]
        return np.asarray(tries[int(np.argmin(errors))])


def usual_amounts(table: Floats) -> Floats:
    """Each column's median over its good cells, or zero if it has none."""
    good = (column[np.isfinite(column)] for column in table.T)
    return np.array([np.median(cells) if len(cells) else 0.0 for cells in good])


def one_for_each_fluid(columns: Sequence[Column], beside: str) -> dict[str, Column]:
    """The columns of a sheet that give a fluid's share, by that fluid's name."""
    candidates: dict[str, list[tuple[int, str, Column]]] = {}
    named = [(found, c) for c in columns if (found := named_fluid(c))]
    ranks = [_rank(column, rest, beside) for (_, rest), column in named]
    for ((name, _), column), rank in zip(named, ranks, strict=True):
        if rank or not any(ranks):
            candidates.setdefault(str(label_of(name)), []).append((rank, name, column))
    chosen = {}
    for label, each in candidates.items():
        (rank, name, column), *others = sorted(each, key=lambda entry: -entry[0])
        if rank and others and others[0][0] == rank:
            raise InputError(
                f"{column.heading!r} and {others[0][2].heading!r} both give {label}. Keep one."
            )
        chosen[name] = column
    return chosen


def _rank(column: Column, rest: str, beside: str) -> int:
    """How surely a column is its fluid's share. "N2 pressure" is not; "N2 (foo)" may be."""
    share = stated_share(column, beside)[1]
    if share is None:
        return int(share_of(re.sub(r"\(.*\)|#\d+", "", rest)) is not None)
    return {"area": 2, None: 3, "mass": 4, "volume": 5, "mole": 6}[share.basis]


def _known(
    column: Column, label: str, share: Share | None, table: MixtureTable, warnings: list[str]
) -> Share:
    if share is not None:
        return share
    unknown = f"{column.name!r} is labelled {label!r}, which is not a known unit of a fraction."
    if "basis" not in table.model_fields_set:
        raise InputError(
            f'{unknown} Label it like "mol%", "wt%" or "ppm", or state the basis under [mixture].'
        )
    warnings.append(Notice("sample-basis", f"{unknown} It was read by the rig's basis."))
    return Share(table.basis)
