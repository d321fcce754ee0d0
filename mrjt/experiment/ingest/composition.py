"""Giving each point its charged and its circulating composition.

A sample belongs to the steady window in which it was drawn. Failing that, it goes to the nearest
window within `sample_reach`, with a flag, or is left out with a warning. Several samples of one
point are averaged. Fractions that miss their sum by up to 5 % are normalised, with a flag beyond
0.1 %. Binary parameters in the charge's mixture file hold for the circulating gas too.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from mrjt.errors import InputError, suggestion
from mrjt.experiment.ingest.samples import Sample, read_samples
from mrjt.experiment.ingest.shares import Shares, usual_amounts
from mrjt.experiment.ingest.sheet import Sheet
from mrjt.experiment.rig import CompositionColumns, RigFile
from mrjt.experiment.run import Floats, Point
from mrjt.inputs.toml_tables import mixture_in
from mrjt.properties import Mixture
from mrjt.results.notices import Notice, coded

_Recipe = str | tuple[tuple[str, float], ...]


class Compositions:
    """The compositions that a rig gives, in rig.toml, in a sheet or in columns of its log."""

    def __init__(self, rig: RigFile, sheet: Sheet, folder: Path) -> None:
        self._table, self._sheet, self._folder = rig.mixture, sheet, folder
        self._load = cache(self._load_recipe)
        self.warnings: list[str] = []
        self._listed, self.sources = read_samples(rig, self.warnings)
        self._shares = cache(self._read_shares)

    def assign(self, points: Sequence[Point]) -> list[Point]:
        """The points with their compositions, and a flag for whatever was done to those."""
        flags: dict[str, list[str]] = defaultdict(list)
        samples = self._samples(points, flags)
        completed = [self._complete(p, samples[p.label], flags[p.label]) for p in points]
        if not any(point.charge for point in completed):
            raise InputError("mixture.charge: the log has no charge at any point. Fill it in.")
        return completed

    def _complete(self, point: Point, samples: list[Mixture], flags: list[str]) -> Point:
        charges = self._at(point, "charge", flags)
        samples = samples or self._at(point, "circulating", flags)
        problem = point.problem
        if len(set(charges)) != 1:
            problem = (
                problem or f"Its charge {'changes in the window' if charges else 'is missing'}."
            )
        for sample in samples:
            flags += (f"Circulating composition: {warning}" for warning in sample.warnings)
        if len(samples) > 1:
            flags.append(f"The circulating composition is the mean of {len(samples)} samples.")
        if charges and not samples:
            flags += (f"Charged composition: {warning}" for warning in charges[0].warnings)
        if charges and samples:
            sampled = dict.fromkeys(c for sample in samples for c in sample.components)
            if strangers := [c.label for c in sampled if c not in charges[0].components]:
                flags.append(f"The sample holds {', '.join(strangers)}, which was not charged.")
        return replace(
            point,
            charge=replace(charges[0], warnings=()) if charges else None,
            circulating=_circulating(samples, charges) if samples else None,
            flags=(*point.flags, *dict.fromkeys(flags)),
            problem=problem,
        )

    def _at(self, point: Point, key: str, flags: list[str]) -> list[Mixture]:
        """The distinct compositions that the rig's `key` gives in the point's rows."""
        source: Mixture | CompositionColumns | None = getattr(self._table, key)
        if not isinstance(source, CompositionColumns):
            return [source] if source else []
        rows = slice(point.rows.start, point.rows.stop)
        recipes: list[_Recipe]
        basis: str = self._table.basis
        if source.columns:
            shares, whole, usual = self._shares(key)
            table = whole[rows][~np.isnan(whole[rows]).all(axis=1)]
            recipes, basis = [], shares.basis
            for row in table[np.unique(np.nan_to_num(table), True, axis=0)[1]]:
                if faults := shares.faults(row, usual):
                    names = " and ".join(repr([*source.columns.values()][i]) for i in faults)
                    flags.append(f"A row's {key} fractions were left out: {names} has no fraction.")
                else:
                    recipes.append(tuple(shares.recipe(row).items()))
        else:
            cells = self._sheet.cells[str(source.column)][rows].tolist()
            recipes = list(dict.fromkeys(str(c) for c in cells if c == c and c != ""))
        try:
            return [self._load(recipe, basis) for recipe in recipes]
        except InputError as error:
            raise InputError(f"mixture.{key}, at point {point.label}: {error}") from None

    def _read_shares(self, key: str) -> tuple[Shares, Floats, Floats]:
        """What the log's columns for `key` mean, their numbers, and the usual number of each."""
        names: dict[str, str] = getattr(self._table, key).columns
        columns, notes = {fluid: self._sheet.columns[n] for fluid, n in names.items()}, list[str]()
        try:
            shares = Shares(columns, self._table, notes, are_named=True)
        except InputError as error:
            raise InputError(f"mixture.{key}: {error}") from None
        self.warnings += (note.after(f"mixture.{key}: ") for note in coded(notes, "file-reading"))
        table = np.column_stack([self._sheet.cells[name] for name in names.values()])
        return shares, table, usual_amounts(table)

    def _load_recipe(self, recipe: _Recipe, basis: str) -> Mixture:
        given = recipe if isinstance(recipe, str) else dict(recipe)
        return mixture_in(self._folder, given, basis)

    def _samples(
        self, points: Sequence[Point], flags: dict[str, list[str]]
    ) -> dict[str, list[Mixture]]:
        """The listed samples that belong to each point, by its label."""
        found: dict[str, list[Mixture]] = {point.label: [] for point in points}
        for sample in self._listed:
            try:
                mixture = mixture_in(self._folder, sample.composition, sample.basis)
                if sample.time is None:
                    labels = [str(sample.point)]
                    if labels[0] not in found:
                        raise InputError(
                            f"There is no point {labels[0]!r}.{suggestion(labels[0], found)} The "
                            f"labels run from {points[0].label!r} to {points[-1].label!r}."
                        )
                else:
                    labels = self._nearest(sample, points, flags)
            except InputError as error:
                raise InputError(f"{sample.name}: {error}") from None
            for label in labels:
                found[label].append(mixture)
        return found

    def _nearest(
        self, sample: Sample, points: Sequence[Point], flags: dict[str, list[str]]
    ) -> list[str]:
        """The labels of the windows that hold its time, else of the nearest within reach."""
        assert sample.time is not None
        time = self._sheet.seconds(sample.time)
        away = {p.label: max(p.window[0] - time, time - p.window[1]) for p in points if p.window}
        nearest = min(away, key=away.__getitem__)
        if away[nearest] <= 0:
            return [label for label, distance in away.items() if distance <= 0]
        distance = f"{away[nearest] / 60:.1f} min"
        if away[nearest] <= self._table.sample_reach:
            flags[nearest].append(f"Its sample was drawn {distance} outside the steady window.")
            return [nearest]
        text = (
            f"Sample {sample.number}, at {time / 60:.1f} min, is {distance} from the nearest "
            "steady window and was not used. Check its time, or raise sample_reach under [mixture]."
        )
        self.warnings.append(Notice("sample-not-used", text))
        return []


def _circulating(samples: Sequence[Mixture], charges: Sequence[Mixture]) -> Mixture:
    """The mean of the samples. Binary parameters that were given for the charge hold for it too."""
    mean = samples[0]
    if len(samples) > 1:
        components = tuple(dict.fromkeys(c for sample in samples for c in sample.components))
        shares = [[s.mole_fractions.get(c.label, 0.0) for c in components] for s in samples]
        mean = Mixture(components, tuple(np.mean(shares, axis=0).tolist()))
    pairs = {frozenset((p.first, p.second)): p for m in (*charges, *samples) for p in m.pairs}
    present = tuple(pair for both, pair in pairs.items() if both <= set(mean.components))
    return replace(mean, pairs=present, warnings=())
