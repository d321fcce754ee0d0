"""The pressure at which a fluid boils or condenses at a given temperature."""

import math

from mrjt.errors import NoSolutionError
from mrjt.properties.backends import open_fluid
from mrjt.properties.components import Component
from mrjt.properties.fluid import Fluid
from mrjt.properties.mixture import Mixture


def saturation_pressure(
    fluid: Fluid, temperature: float, quality: float, start: float | None = None
) -> float:
    """The pressure at which the state of this quality has this temperature.

    `start` is any pressure at which that quality exists. The secant method runs in `ln P` against
    `1 / T`, where a saturation curve is all but straight.
    """
    if start is None:
        highest = max(c.critical_temperature for c in fluid.mixture.components)
        if temperature >= highest:
            raise NoSolutionError(
                f"{fluid.mixture} does not boil at {temperature:.5g} K, which is above the "
                f"critical temperature{' of each component' * (len(fluid.mixture.components) > 1)}."
            )
        lowest = min(c.critical_pressure for c in fluid.mixture.components)
        try:
            return saturation_pressure(fluid, temperature, quality, lowest / 4)
        except NoSolutionError:  # a dissolved gas may leave no bubble point at so low a pressure
            return saturation_pressure(fluid, temperature, quality, 0.9 * lowest)
    log_pressure, last, slope = math.log(start), None, 10.0  # by Trouton's rule
    for _ in range(60):
        try:
            found = fluid.at_quality(math.exp(log_pressure), quality).temperature
        except NoSolutionError:
            if last is None:
                raise
            log_pressure = (log_pressure + last[0]) / 2
            continue
        miss = temperature / found - 1
        if abs(miss) < 1e-9:
            return math.exp(log_pressure)
        if last and miss != last[1]:
            slope = min(max((log_pressure - last[0]) / (last[1] - miss), 0.1), 100.0)
        log_pressure, last = log_pressure + max(slope * miss, -5.0), (log_pressure, miss)
    raise NoSolutionError(
        f"No pressure gives {fluid.mixture} a quality of {quality:g} at {temperature:.5g} K."
    )


def vapor_pressure(component: Component, temperature: float, backend: str) -> float:
    """That of a pure fluid: infinite above its critical point, and zero below its triple point."""
    if temperature >= 0.9999 * component.critical_temperature:
        return math.inf
    if temperature <= component.triple_temperature:
        return 0.0
    pure = open_fluid(Mixture((component,), (1.0,)), backend)
    return saturation_pressure(pure, temperature, 1.0, 0.8 * component.critical_pressure)
