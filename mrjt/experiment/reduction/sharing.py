"""Which systematic errors are one and the same in several runs.

Runs of one rig share the error of each instrument and tube that they describe alike. Such an error
is known by a key, which is a text, so that a saved calibration can name it too.

- A sensor's or a meter's error is shared if the kind of channel and the uncertainty are the same,
  whatever the column's name.
- The bore's is shared if the bore and its tolerance are the same, so a trimmed tube keeps its bore.
  The length's also needs the same length and tolerance.
- The chromatograph's is shared if `circulating_uncertainty` is the same, and a charge's if the
  charge and `charge_uncertainty` are.
- The atmosphere's, or that of a rotameter's fixed state, is shared if the value and the tolerance
  are the same.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from uncertainties import ufloat

from mrjt.experiment.run import Accuracy, Estimate, Rig


def key_of(rig: Rig, source: str, *description: Estimate | Accuracy | str | None) -> str:
    """The key of an error. Its numbers are rounded, so that 0.7 mm and 700 um are alike."""
    words = [source]
    for part in description:
        if isinstance(part, Estimate):
            words.append(f"{part.value:.7g} +/- {part.uncertainty or 0:.5g}")
        elif isinstance(part, Accuracy):
            words.append(f"{part.absolute:.5g} + {100 * part.relative:.5g} %")
        elif part:
            words.append(part)
    return f"{rig.name.casefold()}: {', '.join(words)}".removeprefix(": ")


class SharedErrors:
    """The variable of each error, which is zero with an uncertainty of one."""

    def __init__(self) -> None:
        self._variables: dict[str, Any] = {}

    def variable(self, key: str, tag: str) -> Any:
        """The one variable of this key. The tag is its name in a budget."""
        if key not in self._variables:
            self._variables[key] = ufloat(0.0, 1.0, tag)
        return self._variables[key]

    def parts_of(self, value: Any) -> dict[str, float]:
        """How far each shared error, at its 95 % limit, moves this value."""
        slopes = value.derivatives
        return {key: float(slopes[x]) for key, x in self._variables.items() if slopes.get(x)}

    def rebuilt(self, uncertainty: float, parts: Mapping[str, float], tag: str) -> Any:
        """Zero with this uncertainty, which holds those of `parts_of` that are known here too."""
        known = {key: part for key, part in parts.items() if key in self._variables}
        rest = max(uncertainty**2 - sum(part**2 for part in known.values()), 0.0) ** 0.5
        shared = sum(part * self._variables[key] for key, part in known.items())
        return shared + rest * ufloat(0.0, 1.0, tag)


def shared_between(readings: Iterable[tuple[str, Any]]) -> dict[tuple[str, ...], list[str]]:
    """For each set of runs that share errors, the names of those errors.

    `readings` holds uncertain numbers, each with the name of its run.
    """
    runs: dict[Any, dict[str, None]] = defaultdict(dict)
    for run, value in readings:
        for variable in value.derivatives:
            runs[variable][run] = None
    tags: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for variable, names in runs.items():
        if len(names) > 1:
            tags[tuple(names)].add(variable.tag)
    return {names: sorted(found) for names, found in tags.items()}
