"""The two-phase gradients against those that Barraza, Nellis, Klein and Reindl (2016) measured."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

import mrjt
from mrjt.capillary.laws.friction import churchill
from mrjt.capillary.laws.gradient import GRADIENTS, TwoPhase
from mrjt.capillary.laws.viscosity import lin
from mrjt.properties import open_fluid

QUALITIES = 0.15, 0.98  # the measurements are unreliable outside these
CENTILES = 0.025, 0.975


def gradients(folder: Path) -> pd.DataFrame:
    """The measured points, with the temperature and a column of gradients for each law."""
    table = pd.read_csv(folder / "friction_barraza2016.csv")
    return pd.concat(
        _run(run) for _, run in table[table.quality.between(*QUALITIES)].groupby("run")
    )


def _run(points: pd.DataFrame) -> pd.DataFrame:
    run, x = points.iloc[0], points.quality.to_numpy()
    fluid = open_fluid(mrjt.load_mixture(run.mixture), "coolprop")
    grid = np.linspace(*QUALITIES, 60)
    states = [fluid.at_quality(run.pressure_Pa, quality) for quality in grid]
    rows = [
        (s.temperature, *s.lumped("liquid"), *s.lumped("vapor"), s.surface_tension) for s in states
    ]
    temperature, v_l, mu_l, v_g, mu_g, sigma = PchipInterpolator(grid, rows)(x).T
    flow = TwoPhase(
        points.mass_flux_kg_m2_s.to_numpy(),
        run.diameter_m,
        *(x, v_l, v_g, mu_l, mu_g, sigma, lin(x, mu_l, mu_g, v_l, v_g)),
        factor=partial(churchill, roughness=run.roughness_m / run.diameter_m),
        bend=lambda straight, reynolds: straight,
    )
    laws = {name: law.gradient(flow) for name, law in GRADIENTS.items()}
    return points.assign(
        temperature=temperature, reynolds=flow.mass_flux * flow.diameter / flow.mu, **laws
    )


def coverage(points: pd.DataFrame) -> tuple[list[float], float]:
    """The limits of computed over measured gradient, and the fraction of points that they hold.

    Each run is judged by limits that are made without it.
    """
    ratios = points.cryogenic / points.gradient_Pa_m
    held = sum(
        own.between(*ratios[points.run != run].quantile(CENTILES)).sum()
        for run, own in ratios.groupby(points.run)
    )
    return ratios.quantile(CENTILES).tolist(), held / len(ratios)
