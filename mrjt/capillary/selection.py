"""Choosing among the bores that can be bought, and the length of each to cut."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Unpack

from mrjt.capillary.bench import Bench
from mrjt.capillary.design import predict_diameter, predict_flow, predict_length
from mrjt.capillary.expected import Expected
from mrjt.capillary.flow import JointTooLongError
from mrjt.capillary.laws import Model, build_model
from mrjt.capillary.refrigeration import duty_of, refrigerator_notices, take_joint
from mrjt.capillary.result import Exchanger, Rating, TubeResult
from mrjt.capillary.stock import STOCK_BORES, bore_name
from mrjt.errors import FlowTooLargeError, InputError, NoSolutionError, OutOfRangeError
from mrjt.inputs.declaration import with_defaults
from mrjt.inputs.public import public
from mrjt.inputs.tubes import SelectInputs, StockOptions
from mrjt.properties import State
from mrjt.results.keys import Kelvins, MassFlow, Metres, Pascals, Plain, Via, VolumeFlow
from mrjt.results.notices import Notice, merged_by_place
from mrjt.results.summaries import MixtureResult, Summarised


@dataclass(frozen=True, kw_only=True, repr=False)
class StockTube(Summarised):
    """One bore, cut to pass the duty's flow, in SI units."""

    name: Plain[str]
    """The size as it is sold."""
    diameter: Metres
    """The bore."""
    length: Metres
    """By the chosen model."""
    length_by_viscosity: dict[str, Metres] | None
    """None for a correlation."""
    choked: Plain[bool]
    """Whether the exit is at Mach 1."""
    choke_margin: Plain[float | None]
    """The outlet pressure over the choke pressure, less one; None if the choke is out of reach."""
    flow_change_narrow: Plain[float | None]
    """The relative change of flow in this length if the bore is narrower by the tolerance.

    It is None, with a warning, if that tube has no answer.
    """
    flow_change_wide: Plain[float | None]
    """The same if the bore is wider by the tolerance."""
    bench_mass_flow: MassFlow
    """The flow of nitrogen through this length in the bench test."""
    bench_standard_flow: VolumeFlow
    """The bench test's flow of nitrogen in m3/s, at 0 C and one atmosphere."""
    length_by_gradient: dict[str, Metres] | None = None
    """The length by each two-phase gradient; None for a correlation."""
    expected: Plain[Expected | None] = None
    """What measurements suggest for the length. Cut to its `high`, and trim."""
    why_no_expected: str | None = None
    mass_flow: MassFlow
    """With a capacity and a joint, each bore has its own."""
    exchanger: Plain[Exchanger | None] = None
    """The joint to the suction line; None for an adiabatic tube."""

    def _rows(self) -> dict[str, object]:
        return {"Bore": self.name, "Length": self.describe()}

    def describe(self) -> str:
        """The length, and what measurements suggest for it."""
        known = self.expected
        expected = f"; expected {known.low:.2f} to {known.high:.2f} m" if known else ""
        return f"{self.length:.3f} m{expected}"


@dataclass(frozen=True, kw_only=True, repr=False)
class Selection(MixtureResult):
    """The tubes that meet a duty, as `select` gives them.

    Attributes
    ----------
    tubes : tuple of StockTube
        At least one, narrowest first. Each has a ``name``, a ``diameter`` and a ``length`` in m,
        the ``expected`` length with its range, and a ``bench_mass_flow`` of nitrogen in kg/s.
    inlet : State
        The state upstream of the tube.
    outlet_pressure : float
        In Pa.
    mass_flow : float
        In kg/s. It is the first tube's, if a capacity and a joint give each tube its own.
    min_length, max_length : float
        The range of acceptable lengths, in m.
    tolerance : float
        The tolerance on the bore, either way, in m.
    bench : Bench
        The conditions of the test on nitrogen.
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
    >>> selection = mrjt.select(
    ...     mixture="R134a", inlet_pressure="14 bar", subcooling="10 K",
    ...     outlet_pressure="1.5 bar", mass_flow="5 kg/h", bores=["0.7 mm", "0.8 mm"],
    ... )
    >>> narrowest = selection.tubes[0]
    >>> round(narrowest.diameter * 1e3, 2), narrowest.choked
    (0.7, True)
    """

    tubes: Plain[tuple[StockTube, ...]]
    inlet: State
    outlet_pressure: Pascals
    mass_flow: MassFlow
    min_length: Metres
    max_length: Metres
    tolerance: Metres
    bench: Plain[Bench]
    model: Plain[Model]
    correlation: Plain[str | None]

    inlet_pressure = Via[Pascals]("inlet.pressure")
    """The pressure upstream."""
    inlet_temperature = Via[Kelvins]("inlet.temperature")
    """The temperature upstream."""
    inlet_quality = Via[Plain[float]]("inlet.quality")
    """The vapour's mass fraction upstream."""

    @property
    def exchanger(self) -> Plain[Exchanger | None]:
        """The first tube's. Each has its own."""
        return self.tubes[0].exchanger

    def _rows(self) -> dict[str, object]:
        return {
            "Duty": f"{self.mass_flow * 3600:.4g} kg/h to {self.outlet_pressure / 1e6:.4g} MPa, in "
            f"{self.min_length:g} to {self.max_length:g} m of tube",
            "Inlet": self.inlet.describe(),
            "Joint": self.exchanger and self.exchanger.describe_joint(),
            "Tubes": "; ".join(f"{tube.length:.3f} m of {tube.name}" for tube in self.tubes),
            "Mixture": self.mixture,
            "Model": self.model.describe(self.correlation),
        }


@public
def select(**inputs: Unpack[SelectInputs]) -> Selection:
    """Find the stock bores that pass a mass flow in an acceptable length.

    Each tube comes with the effect of its bore's tolerance, and with a test on nitrogen by which to
    check it once it is cut. The inlet is given as in `predict_length`.

    Returns
    -------
    Selection
        The tubes that fit, narrowest first.

    Raises
    ------
    InputError
        If an argument is malformed, or contradicts another.
    NoSolutionError
        If no bore fits. The message gives the nearest, and the bores that would.

    Notes
    -----
    The stock bores are 0.15, 0.2, 0.25, 0.3 to 1.6 in steps of 0.1, 1.8, 2.0, 2.2, 2.5 and 3.0 mm;
    and 5, 7, 10, 20, 26, 28, 31, 36, 42, 44, 49, 50, 54, 55, 59, 64, 70, 75, 80, 85, 90 and 100
    thousandths of an inch.

    The bench's nitrogen flows out into 101.325 kPa. Whatever the preset, its flow is computed with
    a square-edged entrance and Churchill's friction, for the tube's roughness and coil. With a
    `capacity` and a joint to the suction line, each bore has its own flow.

    Examples
    --------
    >>> import mrjt
    >>> selection = mrjt.select(
    ...     mixture="R134a", inlet_pressure="14 bar", subcooling="10 K",
    ...     outlet_pressure="1.5 bar", mass_flow="5 kg/h", bores=["0.7 mm", "0.8 mm"],
    ... )
    >>> [round(tube.length, 2) for tube in selection.tubes]
    [1.91, 3.84]
    """
    stock = with_defaults(StockOptions, inputs)
    options: dict[str, Any] = {name: x for name, x in inputs.items() if name not in vars(stock)}
    bores, tolerance = stock.bores, stock.tolerance
    shortest, longest = stock.min_length, stock.max_length
    if shortest >= longest:
        raise InputError(
            f"The shortest length, {shortest:g} m, must be below the longest, {longest:g} m."
        )
    if options.get("calibration"):
        fitted = build_model(calibration=options["calibration"]).calibration
        options["calibration"] = fitted
        if fitted and fitted.fit == "diameter" and bores is None:
            bores = [fitted.nominal_diameter]
    sizes = sorted(STOCK_BORES if bores is None else bores)
    if not sizes:
        raise InputError("Give at least one bore, or leave them out to choose from stock sizes.")
    backend = options.get("backend", "auto")
    bench = Bench.of(stock.bench_pressure, stock.bench_temperature, backend)
    inlet, outlet, mass_flow, duty, capacity = duty_of(options)
    duty |= {"inlet_pressure": inlet, "outlet_pressure": outlet}
    flow: dict[str, Any] = {"capacity": capacity} if capacity else {"mass_flow": mass_flow}
    joint = take_joint(dict(duty))
    if joint:
        joint.check(longest)
        shortest = max(shortest, joint.end)

    fitting: list[Rating] = []
    narrow: list[str] = []
    wide: list[str] = []
    for name, diameter in {bore_name(size): size for size in sizes}.items():
        try:
            rating = predict_length(**duty, **flow, diameter=diameter)
        except FlowTooLargeError:
            narrow.append(f"The flow cannot enter {name}.")
        except JointTooLongError:
            narrow.append(f"{name} ends before the joint does.")
        except OutOfRangeError as error:
            if not (fitting or narrow):
                raise
            wide.append(f"{name} has no answer. {error}")
        else:
            if shortest <= rating.length <= longest:
                fitting.append(rating)
            else:
                misfits = narrow if rating.length < shortest else wide
                misfits.append(f"{name} takes {rating.length:.4g} m.")
        if wide and bores is None:  # a wider bore only takes more
            break

    span = f"a length of {shortest:g} to {longest:g} m"
    if not fitting:
        need = f"the flow for {capacity:.6g} W" if capacity else f"{mass_flow * 3600:.6g} kg/h"
        raise NoSolutionError(
            f"No {'stock bore' if bores is None else 'bore of those given'} passes "
            f"{need} in {span}. {' '.join(narrow[-1:] + wide[:1])} "
            f"{_bores_that_fit(duty | flow, shortest, longest)}"
        )
    cut = [_cut(rating, duty, tolerance, bench) for rating in fitting]
    warnings = list(merged_by_place({tube.name: texts for tube, texts in cut}))
    if bores is not None and (narrow or wide):
        text = f"Bores that do not give {span} are left out. {' '.join(narrow + wide)}"
        warnings.append(Notice("bores-left-out", text))
    first = fitting[0]
    return Selection(
        tubes=tuple(tube for tube, _ in cut),
        mixture=first.mixture,
        inlet=first.inlet,
        outlet_pressure=first.outlet_pressure,
        mass_flow=first.mass_flow,
        min_length=shortest,
        max_length=longest,
        tolerance=tolerance,
        bench=bench,
        model=first.model,
        correlation=first.correlation,
        backend=first.backend,
        backend_version=first.backend_version,
        warnings=(*warnings, *refrigerator_notices(options, first)),
    )


def _cut(
    rating: Rating, duty: Mapping[str, Any], tolerance: float, bench: Bench
) -> tuple[StockTube, list[Notice]]:
    """What to expect of this tube once it is cut, and the warnings."""
    name, test = bore_name(nominal := rating.diameter), bench.test(rating)
    if fitted := rating.model.calibration:
        nominal = fitted.nominal_diameter if fitted.fit == "diameter" else nominal
        name, duty = bore_name(nominal), {**duty, "calibration": fitted.for_true_bores()}
    if tolerance > rating.diameter / 2:
        raise InputError(
            f"A tolerance of {tolerance * 1e3:g} mm is over half the bore of {name}; check its "
            "unit."
        )
    warnings = [
        *rating.warnings,
        *(Notice("bench-test", f"On the bench: {text}") for text in test.warnings),
    ]

    def flow_change(error: float) -> float | None:
        diameter = rating.diameter + error
        try:
            flow: float = predict_flow(**duty, length=rating.length, diameter=diameter).mass_flow
        except NoSolutionError as reason:
            text = f"At {diameter * 1e3:.4g} mm there is no flow to compare. {reason}"
            warnings.append(Notice("no-tolerance", text))
            return None
        return flow / rating.mass_flow - 1

    tube = StockTube(
        name=name,
        diameter=nominal,
        length=rating.length,
        length_by_viscosity=rating.length_by_viscosity if isinstance(rating, TubeResult) else None,
        length_by_gradient=rating.length_by_gradient if isinstance(rating, TubeResult) else None,
        expected=rating.expected,
        why_no_expected=rating.why_no_expected,
        mass_flow=rating.mass_flow,
        exchanger=rating.exchanger,
        choked=rating.choked,
        choke_margin=rating.choke_margin,
        flow_change_narrow=flow_change(-tolerance) if tolerance else 0.0,
        flow_change_wide=flow_change(tolerance) if tolerance else 0.0,
        bench_mass_flow=test.mass_flow,
        bench_standard_flow=test.mass_flow / bench.standard_density,
    )
    return tube, warnings


def _bores_that_fit(duty: Mapping[str, Any], shortest: float, longest: float) -> str:
    """The remedy when no bore fits, rounded inward so that either end can be typed back in."""
    if (fitted := duty.get("calibration")) and fitted.fit == "diameter":
        return "Allow other lengths, or calibrate with --fit friction to choose among bores."
    try:
        low, high = (
            predict_diameter(**duty, length=length).diameter * 1e3 for length in (shortest, longest)
        )
    except NoSolutionError as error:
        return f"Nor is there a bore for every such length. {error}"
    step = 10.0 ** math.floor(math.log10(min(low / 100, max(high - low, 1e-6) / 10)))
    low, high = math.ceil(low / step) * step, math.floor(high / step) * step
    return f"A bore from {low:.9g} to {high:.9g} mm would fit. Give one, or allow other lengths."
