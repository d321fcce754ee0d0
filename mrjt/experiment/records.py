"""Mixtures, estimates, numbers and texts as HDF5 groups and datasets: the parts of a run file."""

from collections.abc import Iterable
from typing import Any

import h5py
import numpy as np

from mrjt.experiment.run import Accuracy, Estimate
from mrjt.properties import Mixture, Pair, resolve

_CHUNK = 8192  # numbers; checksumming larger chunks is up to three times slower
_PAIR_PARAMETERS = ("beta_t", "gamma_t", "beta_v", "gamma_v", "departure")


def write_mixture(parent: Any, name: str, mixture: Mixture) -> None:
    group = new_group(parent, name, name=mixture.name, source=mixture.source)
    write_texts(group, "fluid", (component.name for component in mixture.components))
    write_texts(group, "cas", (component.cas for component in mixture.components))
    write_numbers(group, "mole_fraction", mixture.fractions)
    for index, pair in enumerate(mixture.pairs):
        given = {
            key: value for key in _PAIR_PARAMETERS if (value := getattr(pair, key)) is not None
        }
        first, second = map(mixture.components.index, (pair.first, pair.second))
        new_group(group, f"pairs/{index}", first=first, second=second, **given)


def read_mixture(group: Any) -> Mixture:
    fluids, numbers, fractions = zip(
        *read_rows(group, "fluid", "cas", "mole_fraction"), strict=True
    )
    components = tuple(next(iter(resolve(fluid))) for fluid in fluids)
    if tuple(component.cas for component in components) != numbers:
        raise ValueError("a fluid's name does not match its CAS number")
    pairs = []
    for index in range(len(group.get("pairs", ()))):
        pair = group[f"pairs/{index}"].attrs
        given = {key: float(pair[key]) for key in _PAIR_PARAMETERS if key in pair}
        pairs.append(Pair(components[pair["first"]], components[pair["second"]], **given))
    name, source = group.attrs["name"], group.attrs["source"]
    return Mixture(components, fractions, name=name, source=source, pairs=tuple(pairs))


def write_estimate(group: Any, name: str, estimate: Estimate, unit: str) -> None:
    """A value as attributes, which have a checksum where a scalar dataset has none."""
    attributes = new_group(group, name, value=float(estimate.value), unit=unit).attrs
    if estimate.uncertainty is not None:
        attributes["uncertainty"] = estimate.uncertainty
    if estimate.gauge:
        attributes["gauge"] = 1


def read_estimate(group: Any) -> Estimate:
    uncertainty = float(group.attrs["uncertainty"]) if "uncertainty" in group.attrs else None
    return Estimate(float(group.attrs["value"]), uncertainty, bool(group.attrs.get("gauge", 0)))


def accuracy_attributes(accuracy: Accuracy | None) -> dict[str, Any]:
    if accuracy is None:
        return {}
    return {"uncertainty_absolute": accuracy.absolute, "uncertainty_relative": accuracy.relative}


def read_accuracy(attributes: Any) -> Accuracy | None:
    if "uncertainty_absolute" not in attributes:
        return None
    return Accuracy(
        float(attributes["uncertainty_absolute"]), float(attributes["uncertainty_relative"])
    )


def new_group(parent: Any, name: str, /, **attributes: object) -> Any:
    group = parent.create_group(name, track_order=True)
    group.attrs.update(attributes)
    return group


def write_numbers(
    group: Any, name: str, values: Any, dtype: str = "f8", **attributes: object
) -> None:
    """A dataset with a checksum, so that damage shows as an error and not as a wrong number."""
    data = np.asarray(values, dtype="<" + dtype)
    layout = {"fletcher32": True, "chunks": (min(len(data), _CHUNK), *data.shape[1:])}
    group.create_dataset(name, data=data, **layout if len(data) else {}).attrs.update(attributes)


def write_texts(group: Any, name: str, texts: Iterable[str]) -> None:
    group.create_dataset(name, data=np.array(list(texts), dtype=h5py.string_dtype()))


def read_list(data: Any) -> list[Any]:
    return list((data.asstr() if h5py.check_string_dtype(data.dtype) else data)[()].tolist())


def read_rows(group: Any, *names: str) -> list[Any]:
    """Datasets of equal length, row by row."""
    return list(zip(*(read_list(group[name]) for name in names), strict=True))
