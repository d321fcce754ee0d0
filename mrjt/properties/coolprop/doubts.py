"""What is known of a mixture's pairs, which of them are doubtful, and how far they may be off."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from mrjt.properties.coolprop.pairs import Interaction, interactions
from mrjt.properties.coolprop.scores import POOR, family_of
from mrjt.properties.mixture import Mixture, Pair
from mrjt.results.notices import Notice

_DISPUTED = {"CO2", "R1234ze(E)"}
_UNEVEN = "CoolProp, Bell-JCED-2025"  # the only source of fits that were found to be far off
_REMEDY = "A mixture file can give better values under [pairs]."


class PairEvidence(NamedTuple):
    """Where a pair's values come from, and how they fare on measured bubble pressures."""

    name: str
    source: str
    doubt: str | None
    """The code of the notice that the pair gives, if any."""
    error: float | None = None
    """The mean relative error. An estimate has that of its family."""
    basis: str | None = None
    """What the error was measured on."""
    points: int = 0
    temperatures: tuple[float, float] | None = None
    highest_pressure: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """The same as JSON-ready values.

        A pair has `pair`, `source`, `doubt`, `points`, `temperature_range_K`,
        `highest_pressure_Pa`, `bubble_pressure_error` as a fraction, and `error_basis`, which says
        whether the fit has seen those points.
        """
        return {
            "pair": self.name,
            "source": self.source,
            "doubt": self.doubt,
            "bubble_pressure_error": self.error,
            "error_basis": self.basis,
            "points": self.points,
            "temperature_range_K": self.temperatures,
            "highest_pressure_Pa": self.highest_pressure,
        }


class DoubtfulPairs(NamedTuple):
    """A mixture's doubtful pairs, and the mixture with all of them moved by their errors."""

    names: tuple[str, ...]
    down: Mixture
    """With each gamma_t lowered: the fluids mix less readily, and bubble pressures rise."""
    up: Mixture
    """With each gamma_t raised."""


def pair_evidence(mixture: Mixture) -> list[PairEvidence]:
    """What is known of each pair, as the coolprop backend has it."""
    return [_evidence(pair) for pair in interactions(mixture)]


def pair_notices(mixture: Mixture) -> list[Notice]:
    """The doubts that the coolprop backend has about this mixture's pairs."""
    return list(pair_warnings(interactions(mixture)))


def doubtful_pairs(mixture: Mixture) -> DoubtfulPairs | None:
    """The pairs that the coolprop backend warns of, moved by their held-out errors; else None.

    The moved values become the mixture's own `pairs`, so the two mixtures warn of none of them.
    """
    doubtful = [pair for pair in interactions(mixture) if _doubt(pair)]
    if not doubtful:
        return None
    down, up = (
        replace(mixture, pairs=(*mixture.pairs, *(_moved(pair, sign) for pair in doubtful)))
        for sign in (-1, 1)
    )
    return DoubtfulPairs(tuple(pair.name for pair in doubtful), down, up)


def pair_warnings(pairs: Sequence[Interaction], stock: bool = False) -> Iterator[Notice]:
    """The warnings that name the doubtful pairs. With `stock`, none has been scored."""
    poor = [_fault(pair) for pair in pairs if _fault(pair)]
    if poor:
        yield Notice("poorly-fitted-pair", " ".join(poor))
    estimated: dict[str, list[str]] = {}
    for pair in pairs:
        if pair.rule:
            estimated.setdefault(pair.rule, []).append(pair.name)
    for rule, names in sorted(estimated.items(), key=lambda item: item[0].casefold()):
        yield Notice(
            "estimated-pair",
            f"No interaction data for {', '.join(names)}: never fitted to measurements, "
            f"but estimated by {rule}, so phase boundaries may be far off. {_REMEDY}",
        )
    unchecked = [pair.name for pair in pairs if _doubt(pair) == "unchecked-pair"]
    if unchecked and not stock:
        yield Notice(
            "unchecked-pair",
            f"CoolProp's values for {', '.join(unchecked)} have not been checked against "
            "measurements, and two of eight other pairs from the same source were over 30 % off "
            f"in bubble pressure. {_REMEDY}",
        )


def _fault(pair: Interaction) -> str:
    """How the pair misses its measurements, if it does."""
    if {pair.first.label, pair.second.label} == _DISPUTED and pair.source.startswith("CoolProp"):
        return (
            "The pair CO2/R1234ze(E) is unsettled. With CoolProp's fit, R445A starts to boil "
            "at -59.0 C at one atmosphere, where a published table has -50.3 C, so bubble "
            "points may be that far off."
        )
    if pair.score and pair.score.error > POOR:
        return (
            f"The pair {pair.name} misses its measured bubble pressures by "
            f"{100 * pair.score.error:.0f} % on average, from {pair.score.coldest:.0f} to "
            f"{pair.score.warmest:.0f} K, and may be further off outside that range."
        )
    return ""


def _doubt(pair: Interaction) -> str | None:
    if pair.rule:
        return "estimated-pair"
    if _fault(pair):
        return "poorly-fitted-pair"
    return "unchecked-pair" if pair.source == _UNEVEN and not pair.score else None


def _evidence(pair: Interaction) -> PairEvidence:
    source = f"estimated by {pair.rule}" if pair.rule else pair.source
    found, score = PairEvidence(pair.name, source, _doubt(pair)), pair.score
    if score:
        data = score.points, (score.coldest, score.warmest), score.highest_pressure
        return PairEvidence(pair.name, source, found.doubt, score.error, score.basis, *data)
    family = family_of(pair.first, pair.second)
    if pair.rule == family.title and not pair.function:
        return found._replace(error=family.error, basis="held out in its family")
    return found


def _moved(pair: Interaction, sign: int) -> Pair:
    step = pair.score.step if pair.score else family_of(pair.first, pair.second).step
    gamma_t = pair.gamma_t * math.exp(sign * step)
    return Pair(pair.first, pair.second, pair.beta_t, gamma_t, pair.beta_v, pair.gamma_v)
