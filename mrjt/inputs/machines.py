"""The tables of a machine file, and the inputs of the functions that read one."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, TypedDict

from mrjt import units
from mrjt.inputs import tubes, unit_hints as usual
from mrjt.inputs.checks import efficiency, finite, not_negative, share
from mrjt.inputs.declaration import Count, Flag, Input, Number, Quantities, Quantity, Text, Whole
from mrjt.units import CONDUCTANCE, TEMPERATURE_DIFFERENCE as KELVINS

if TYPE_CHECKING:
    from mrjt.properties import MixtureLike

MOST_STAGES = 5

_HighPressure = Annotated[
    Quantity,
    Number("The pressure that the compressor delivers, such as 20bar.", usual.HIGH_PRESSURE),
]
_Warm = Annotated[
    Quantity,
    Number(
        "The temperature of the fluid leaving the aftercooler.",
        usual.WARM,
        words="warm temperature",
    ),
]
_FillPressure = Annotated[
    Quantity,
    Number(
        "The pressure at rest once the machine is full, such as 8bar.",
        usual.FILL_PRESSURE,
        words="fill pressure",
    ),
]
_FillTemperature = Annotated[
    Quantity,
    Number("The temperature while filling, such as 22C.", usual.ROOM, words="fill temperature"),
]

_METALS = "copper, aluminium or stainless-steel"


class MixtureOptions(TypedDict, total=False):
    mixture: tubes.Fluids
    basis: tubes.Basis


class TopLevel(MixtureOptions, total=False):
    """The keys that stand before any table."""

    description: Annotated[str, Text("What the machine is.")]
    charge: Annotated[Quantity, Number("The mass that is filled.", usual.MASS)]


class CycleOptions(TypedDict, total=False):
    """The conditions that every command on a Joule-Thomson cycle takes."""

    low_pressure: Annotated[
        Quantity, Number("The compressor's suction pressure, such as 2bar.", usual.LOW_PRESSURE)
    ]
    cold: Annotated[
        Quantity,
        Number(
            "The temperature of the fluid leaving the evaporator.",
            usual.COLD,
            words="cold temperature",
        ),
    ]
    approach: Annotated[
        Quantity,
        Number(
            "The least temperature difference in the recuperator; zero is ideal.",
            KELVINS,
            not_negative,
            default="0K",
        ),
    ]
    precool: Annotated[
        Quantity,
        Number(
            "The temperature to which another cooler brings the high-pressure stream.",
            usual.COLD,
            words="precooling temperature",
        ),
    ]
    pressure_drop: Annotated[
        Quantity,
        Number(
            "The loss of pressure from the evaporator to the compressor.",
            units.PRESSURE_DIFFERENCE,
            not_negative,
            default="0bar",
        ),
    ]


class CoolerTable(CycleOptions, total=False):
    high_pressure: _HighPressure
    warm: _Warm
    load: Annotated[
        Quantity,
        Number(
            "All the heat that enters at the cold end, such as 5W. It sets the flow.", usual.LOAD
        ),
    ]
    mass_flow: tubes.MassFlow
    efficiency: Annotated[
        Quantity, Number("The compressor's isothermal efficiency.", check=efficiency, default=1.0)
    ]
    circulating: Annotated[
        "MixtureLike | None",
        Input(
            "What circulates, if it is not the mixture.",
            metavar="MIXTURE",
            takes="str, path, dict or Mixture",
        ),
    ]


class RecuperatorOptions(TypedDict, total=False):
    ua: Annotated[
        Quantity,
        Number(
            "The recuperator's conductance, such as 8W/K, in place of an approach.",
            CONDUCTANCE,
            words="UA",
        ),
    ]


class RecuperatorTable(RecuperatorOptions, total=False):
    high_volume: Annotated[
        Quantity,
        Number("The volume of its high-pressure side, such as 50mL.", usual.VOLUME, not_negative),
    ]
    low_volume: Annotated[
        Quantity,
        Number("The volume of its low-pressure side, such as 100mL.", usual.VOLUME, not_negative),
    ]
    tubes: Annotated[
        Count,
        Whole("The number of inner tubes, which carry the high pressure.", 1, 1000, default=1),
    ]
    tube_bore: Annotated[Quantity, Number("The bore of each inner tube.", usual.BORE)]
    tube_outside: Annotated[
        Quantity, Number("The outside diameter of each inner tube.", usual.SHELL)
    ]
    shell_bore: Annotated[
        Quantity, Number("The bore of the shell round the inner tubes.", usual.SHELL)
    ]
    length: Annotated[
        Quantity,
        Number("The length to rate. If left out, it is found from the approach.", usual.LENGTH),
    ]
    coil_diameter: Annotated[
        Quantity, Number("The coil's diameter at the shell's centre line.", usual.COIL)
    ]
    material: Annotated[
        str, Text(f"The metal of the tubes and the shell: {_METALS}.", default="copper")
    ]
    factor: Annotated[
        Quantity, Number("The measured conductance divided by the computed one.", default=1.0)
    ]


class SearchTable(TypedDict, total=False):
    components: Annotated[
        str | Iterable[str],
        Input(
            "The pure fluids to mix, such as N2,CH4,C2H6,C3H8.",
            metavar="NAMES",
            takes="str or list of str",
        ),
    ]
    bounds: Annotated[
        str | Iterable[str] | Mapping[str, Sequence[float]] | None,
        Input(
            "Limits in mole percent, such as N2:20-40,CH4:0-25.",
            metavar="NAME:LEAST-MOST",
            is_list=True,
        ),
    ]
    warm: Annotated[
        Quantities,
        Number(
            "The temperature of the fluid leaving the aftercooler; or its range, as 290K:310K.",
            usual.WARM,
            is_list=True,
            metavar="T[:T]",
            words="warm temperature",
        ),
    ]
    coolest: Annotated[
        Quantity,
        Number("The warm temperature on the coolest day.", usual.WARM, words="coolest day"),
    ]
    composition_error: Annotated[
        Quantity,
        Number(
            "Seek the most cooling with any one fraction off by this share of itself, as 5%.",
            check=finite,
            default=0.0,
        ),
    ]
    avoid_freezing: Annotated[
        bool | None,
        Flag("Keep each component within its solubility, in the cycle and in the tube."),
    ]
    freezing_margin: Annotated[
        Quantity,
        Number(
            "With `avoid_freezing`, let nothing freeze even this much colder.",
            KELVINS,
            not_negative,
            default="0K",
        ),
    ]
    no_condensate: Annotated[
        bool | None, Flag("Let no liquid leave the aftercooler, even on the coolest day.")
    ]
    seed: Annotated[Count, Whole("The seed of the search's random starts.", default=0)]


class CompressorTable(TypedDict, total=False):
    displacement: Annotated[
        Quantity, Number("The volume that is swept in one turn.", usual.DISPLACEMENT)
    ]
    speed: Annotated[Quantity, Number("The speed of the shaft.", usual.SPEED)]
    volumetric_efficiency: Annotated[
        Quantity,
        Number("The volumetric efficiency, apart from the effect of clearance.", check=efficiency),
    ]
    isentropic_efficiency: Annotated[
        Quantity, Number("The isentropic efficiency of each stage.", check=efficiency)
    ]
    clearance: Annotated[
        Quantity,
        Number("The clearance volume divided by the displacement.", check=share, default=0.0),
    ]
    stages: Annotated[
        Count,
        Whole(
            "The number of stages, with an intercooler between each two.", 1, MOST_STAGES, default=1
        ),
    ]
    max_pressure: Annotated[
        Quantity, Number("The highest pressure that is allowed.", usual.HIGH_PRESSURE)
    ]
    max_discharge_temperature: Annotated[
        Quantity, Number("The hottest discharge that is allowed in any stage.", usual.DISCHARGE)
    ]


class TubeChoices(tubes.ModelOptions, total=False):
    correlation: tubes.Correlation
    calibration: tubes.Calibration


class TubeTable(TubeChoices, total=False):
    length: tubes.Length
    diameter: tubes.Diameter


class MachineTable(TypedDict, total=False):
    high_volume: Annotated[
        Quantity, Number("The warm volume at the high pressure, such as 1L.", usual.VOLUME)
    ]
    low_volume: Annotated[
        Quantity, Number("The warm volume at the low pressure, such as 3L.", usual.VOLUME)
    ]
    evaporator_volume: Annotated[
        Quantity, Number("The volume of the evaporator, such as 10mL.", usual.VOLUME, not_negative)
    ]
    oil: Annotated[Quantity, Number("The mass of oil in the compressor.", usual.MASS, not_negative)]
    bypass_pressure: Annotated[
        Quantity,
        Number(
            "The high pressure at which a valve returns gas to the suction.", usual.HIGH_PRESSURE
        ),
    ]
    fill_pressure: _FillPressure
    fill_temperature: _FillTemperature
    heat_capacity: Annotated[
        Quantity, Number("The heat capacity of all that gets cold.", units.HEAT_CAPACITY)
    ]
    mass: Annotated[Quantity, Number("The mass of all that gets cold.", usual.MASS)]
    material: Annotated[str, Text(f"The metal of the mass that gets cold: {_METALS}.")]
    heat_leak: Annotated[
        Quantity,
        Number(
            "The heat that leaks in at the cold temperature.",
            usual.LOAD,
            not_negative,
            default="0W",
        ),
    ]


class EvaporatorTable(TypedDict, total=False):
    conductance: Annotated[
        Quantity, Number("The conductance, or UA, between the fluid and the air.", CONDUCTANCE)
    ]
    air_temperature: Annotated[
        Quantity, Number("The temperature of the air outside it.", usual.AIR)
    ]
    volume: Annotated[Quantity, Number("The volume inside it, such as 0.5L.", usual.VOLUME)]


class CondenserTable(EvaporatorTable, total=False):
    subcooling: Annotated[
        Quantity, Number("The subcooling at the condenser's outlet.", KELVINS, not_negative)
    ]


TABLES: dict[str, type] = {
    "cooler": CoolerTable,
    "search": SearchTable,
    "recuperator": RecuperatorTable,
    "compressor": CompressorTable,
    "tube": TubeTable,
    "machine": MachineTable,
    "condenser": CondenserTable,
    "evaporator": EvaporatorTable,
}


class _CoolerOptions(MixtureOptions, CoolerTable, RecuperatorOptions, total=False):
    resolution: tubes.Resolution


class CoolerInputs(_CoolerOptions, tubes.StockOptions, TubeChoices, tubes.BackendOptions):
    pass


class OptimizeInputs(SearchTable, CycleOptions, tubes.BackendOptions, total=False):
    high_pressure: _HighPressure


class BalanceInputs(
    MixtureOptions, CycleOptions, RecuperatorOptions, tubes.BackendOptions, total=False
):
    warm: _Warm


class CooldownInputs(BalanceInputs, total=False):
    resolution: tubes.Resolution


class DesignInputs(MixtureOptions, CycleOptions, tubes.BackendOptions, total=False):
    warm: _Warm
    high_pressure: _HighPressure
    load: Annotated[
        Quantity, Number("The cooling that is needed, with the heat leak, such as 5W.", usual.LOAD)
    ]


class FillInputs(MixtureOptions, tubes.BackendOptions, total=False):
    volume: Annotated[
        Quantity, Number("The volume of the whole machine, such as 2.3L.", usual.VOLUME)
    ]
    pressure: _FillPressure
    temperature: _FillTemperature
