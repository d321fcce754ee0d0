"""What an analysis shows, put into sentences."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mrjt.capillary.laws import GRADIENTS, title
from mrjt.experiment.reduction.assessment import Assessment
from mrjt.experiment.reduction.scores import GROUPS, Score, best, members

_POOR = 20.0  # percent


def findings(
    points: Sequence[Assessment],
    scores: dict[str, dict[str, Score]],
    leading: str,
    gradient_scores: dict[str, dict[str, Score]] | None = None,
) -> list[str]:
    """The best model and how sure that is; then what the other points and checks add."""
    sentences = [_verdict(scores[leading], leading)]
    if gradient_scores:
        sentences.append(_gradients(gradient_scores[leading]))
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
    if checked := [point for point in points if point.passed is not None]:
        passed = sum(bool(point.passed) for point in checked)
        sentences.append(f"Points that pass the isenthalpic check: {passed} of {len(checked)}.")
    return sentences


def _gradients(scores: dict[str, Score]) -> str:
    name = best(scores)
    errors = {key: f"{score.mean_absolute_error_percent:.1f} %" for key, score in scores.items()}
    sentence = f"Of the two-phase gradients, the least error there is {errors[name]}, by "
    sentence += GRADIENTS[name].title
    if name != "cryogenic":
        sentence += f"; that of the cryogenic preset is {errors['cryogenic']}"
    others = len(scores) - 1
    beaten = others - len(scores[name].tied_with)
    return f"{sentence}. It is significantly better than {beaten} of the other {others}."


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


def _verdict(scores: dict[str, Score], group: str) -> str:
    name = best(scores)
    score = scores[name]
    which = "the one point" if score.n == 1 else f"the {score.n} points"
    which += "" if group == "all" else f" {GROUPS[group].words}"
    sentence = (
        f"On {which}, {title(name)}'s viscosity fits best, with a mean length error of "
        f"{score.mean_absolute_error_percent:.1f} % (bias {score.bias_percent:+.1f} %)."
    )
    *others, last = [title(other) for other in score.tied_with] or [""]
    if len(score.tied_with) == len(scores) - 1:
        sentence += " No difference is significant, so the data cannot tell which model is best."
    elif last:
        rivals = f"{', '.join(others)} or {last}" if others else last
        sentence += f" It is not significantly different from {rivals}."
    else:
        sentence += " It is significantly better than the other four."
    if score.mean_absolute_error_percent > _POOR:
        sentence += f" No viscosity model comes within {_POOR:.0f} %."
    return sentence
