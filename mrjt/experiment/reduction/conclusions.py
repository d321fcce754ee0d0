"""What an analysis shows, put into sentences."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from mrjt.capillary.laws import GRADIENTS, title
from mrjt.experiment.reduction.assessment import Assessment
from mrjt.experiment.reduction.scores import GROUPS, Score, best, members

_POOR = 20.0  # percent
_NO_METER = "With no measured flow, no model can be scored. Each point has its predicted flow."


def findings(
    points: Sequence[Assessment],
    scores: dict[str, dict[str, Score]],
    leading: str,
    gradient_scores: dict[str, dict[str, Score]] | None = None,
) -> list[str]:
    """The best model and how sure that is; then what the other points and checks add."""
    sentences = _on_lengths(points, scores, leading, gradient_scores) if scores else [_NO_METER]
    if checked := [point for point in points if point.passed is not None]:
        passed = sum(bool(point.passed) for point in checked)
        sentences.append(f"Points that pass the isenthalpic check: {passed} of {len(checked)}.")
    return sentences


def _on_lengths(
    points: Sequence[Assessment],
    scores: dict[str, dict[str, Score]],
    leading: str,
    gradient_scores: dict[str, dict[str, Score]] | None,
) -> list[str]:
    count = next(iter(scores[leading].values())).n
    which = "the one point" if count == 1 else f"the {count} points"
    which += "" if leading == "all" else f" {GROUPS[leading].words}"
    titles = {name: f"{title(name)}'s viscosity" for name in scores[leading]}
    sentences = [f"On {which}, {_verdict(scores[leading], 'viscosity model', titles)}"]
    if gradient_scores:
        titles = {name: law.title for name, law in GRADIENTS.items()}
        error = gradient_scores[leading]["cryogenic"].mean_absolute_error_percent
        sentences.append(
            f"Of the two-phase gradients, {_verdict(gradient_scores[leading], 'gradient', titles)} "
            f"The error of the cryogenic preset is {error:.1f} %."
        )
    trusted = members(points, GROUPS[leading])
    if typical := typical_budget(trusted):
        instrument, part = next(iter(typical.items()))
        sentences.append(
            f"The instruments leave a predicted length uncertain by about "
            f"{math.hypot(*typical.values()):.1f} %. The largest part, {part:.1f} %, comes from "
            f"the {instrument}; improve that first."
        )
    sentences.append(_friction(trusted))
    if leading != "all":
        name = best(scores["all"])
        sentences.append(
            f"On all {scores['all'][name].n} points, the less trustworthy included, the least "
            f"error is {scores['all'][name].mean_absolute_error_percent:.1f} %, by {title(name)}."
        )
    return sentences


def _friction(points: Sequence[Assessment]) -> str:
    lengths = np.array([list(point.length_by_friction.values()) for point in points])
    measured = np.array([[point.measured.length.nominal_value] for point in points])
    colebrook, blasius = 100 * np.abs(lengths / measured - 1).mean(axis=0)
    gaps = 100 * (lengths[:, 0] / lengths[:, 1] - 1)
    spread = dict.fromkeys(f"{gap:+.1f}" for gap in (gaps.min(), gaps.max()))
    law = next(point.tube.model.two_phase_law for point in points if point.tube)
    return (
        f"Colebrook's length differs from Blasius's by {' to '.join(spread)} %. With the "
        f"{law}, their mean errors are {colebrook:.1f} % and "
        f"{blasius:.1f} %."
    )


def typical_budget(points: Sequence[Assessment]) -> dict[str, float]:
    """The root mean square of the points' budgets, largest part first."""
    squares: dict[str, float] = defaultdict(float)
    for point in points:
        for instrument, part in point.budget.items():
            squares[instrument] += part**2 / len(points)
    return {name: math.sqrt(squares[name]) for name in sorted(squares, key=lambda n: -squares[n])}


def _verdict(scores: dict[str, Score], kind: str, titles: dict[str, str]) -> str:
    """Names a best law only if it fits, and is significantly better than all the others."""
    score = scores[name := best(scores)]

    def span(names: Iterable[str]) -> str:
        errors = sorted(scores[other].mean_absolute_error_percent for other in names)
        return f"mean length errors of {errors[0]:.1f} to {errors[-1]:.1f} %"

    if score.mean_absolute_error_percent > _POOR:
        verdict = f"no {kind} comes within {_POOR:.0f} %: they have {span(scores)}"
        return f"{verdict}, and the data cannot tell which is right."
    if score.tied_with:
        tied = [name, *score.tied_with]
        which = "they" if len(tied) == len(scores) else f"{len(tied)} of the {len(scores)}"
        return (
            f"the data cannot tell which {kind} is best: {which} have {span(tied)}, which do not "
            "differ significantly."
        )
    return (
        f"{titles[name]} fits best, with a mean length error of "
        f"{score.mean_absolute_error_percent:.1f} % (bias {score.bias_percent:+.1f} %). It is "
        "significantly better than the others."
    )
