"""A pair of rating charts, as numbers."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mrjt.capillary.charting import Condition, PowerFit
from mrjt.capillary.laws import Model
from mrjt.results.keys import Kelvins, Keyed, MassFlow, Metres, Pascals, Plain, Via
from mrjt.results.summaries import MixtureResult

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class StandardFlow(Keyed):
    """The choked flow through the reference tube from one inlet, in SI units."""

    condition: Condition
    inlet_pressure: Pascals
    """The pressure upstream."""
    inlet_temperature: Kelvins
    """The temperature upstream."""
    inlet_quality: Plain[float]
    """The vapour's mass fraction upstream."""
    mass_flow: MassFlow
    """The choked flow through the reference tube."""
    capacity: float | None = None
    """If the chart has an evaporating temperature."""
    flow_factor_needed: float | None = None
    """For the capacity that was asked for."""

    inlet_kind = Via[Plain[str]]("condition.kind")
    """What the curve holds constant. In Python it is part of `condition`."""
    inlet_value = Via[Plain[float]]("condition.value")
    """The value at which it is held."""

    @property
    def inlet(self) -> Plain[str]:
        """The label of the curve."""
        return str(self.condition)

    def to_dict(self) -> dict[str, Any]:
        """The point as JSON-ready values, with the unit in each key.

        `capacity_W` and `flow_factor_needed` are there if they were asked for.
        """
        cooling = {"capacity_W": self.capacity, "flow_factor_needed": self.flow_factor_needed}
        return super().to_dict() | (cooling if self.capacity else {})


@dataclass(frozen=True)
class FlowFactor(Keyed):
    """A tube's choked flow over the standard one: the geometric mean and range over the inlets."""

    diameter: Metres
    """The bore."""
    length: Metres
    """The tube's length."""
    factor: float
    lowest: float
    highest: float

    flow_factor = Via[Plain[float]]("factor")
    """Its flow divided by the standard flow, as a geometric mean over the inlets."""
    lowest_flow_factor = Via[Plain[float]]("lowest")
    """The least of those ratios."""
    highest_flow_factor = Via[Plain[float]]("highest")
    """The greatest of those ratios."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Chart(MixtureResult):
    """Rating charts. A tube passes its flow factor times the standard flow of its inlet.

    Attributes
    ----------
    reference_diameter, reference_length : float
        The size of the tube whose flow is the standard, in m.
    standard_flows : tuple of StandardFlow
        That tube's ``mass_flow`` in kg/s, for each inlet.
    flow_factors : tuple of FlowFactor
        The ``factor`` of each ``diameter`` and ``length``.
    factor_rms_error, factor_largest_error : float
        The relative error in the flow that comes of using one flow factor for all inlets.
    fits : tuple of PowerFit
        A power law for each kind of inlet.
    model : Model
        The model choices.
    correlation : str or None
        The name of the correlation, if one was used.
    mixture : Mixture
        The fluid.
    backend, backend_version : str
        The property library that was used.
    notices : tuple of Notice
        The hazards, doubts and notes. ``warnings`` holds the same.

    Examples
    --------
    >>> import mrjt
    >>> chart = mrjt.chart(
    ...     mixture="R600a", subcoolings=["5 K"], bores=["0.7 mm"], lengths=["2 m", "4 m"]
    ... )
    >>> first = chart.standard_flows[0]
    >>> round(first.inlet_pressure / 1e5), round(first.mass_flow * 3600, 1)  # bar, kg/h
    (8, 2.2)
    """

    reference_diameter: Metres
    reference_length: Metres
    standard_flows: Plain[tuple[StandardFlow, ...]]
    flow_factors: Plain[tuple[FlowFactor, ...]]
    factor_rms_error: Plain[float]
    factor_largest_error: Plain[float]
    fits: Plain[tuple[PowerFit, ...]]
    model: Plain[Model]
    correlation: Plain[str | None]

    @property
    def method(self) -> str:
        """The model or the correlation, in a few words."""
        return self.model.describe(self.correlation)

    @cached_property
    def table(self) -> "pd.DataFrame":
        """The points of both charts, told apart by the column `chart`."""
        import pandas as pd

        reference = {"diameter_m": self.reference_diameter, "length_m": self.reference_length}
        first = reference | dict.fromkeys(("inlet", "inlet_kind", "inlet_value"))
        return pd.DataFrame(
            [{"chart": "standard_flow"} | first | p.to_dict() for p in self.standard_flows]
            + [{"chart": "flow_factor"} | point.to_dict() for point in self.flow_factors]
        )

    def _rows(self) -> dict[str, object]:
        flows = [point.mass_flow * 3600 for point in self.standard_flows]
        return {
            "Reference": f"{self.reference_length:.4g} m of {self.reference_diameter * 1e3:.4g} mm",
            "Standard flows": f"{len(flows)}, from {min(flows):.3g} to {max(flows):.3g} kg/h",
            "Flow factors": f"{len(self.flow_factors)}, to {100 * self.factor_rms_error:.1f} % RMS",
            "Mixture": self.mixture,
            "Model": self.method,
        }
