"""The sections of docs/validation.md on bubble points, the refitted pairs and the estimates."""

from pathlib import Path

import numpy as np
import pandas as pd
from validation import table

from measurements import estimates, refits
from measurements.binaries import Binary, every_bubble_point, interaction
from mrjt.properties.coolprop.rules import LINEAR, LORENTZ_BERTHELOT, ONE_FLUID
from mrjt.properties.coolprop.scores import scores

COLUMNS = {
    (LORENTZ_BERTHELOT, False): "Lorentz-Berthelot",
    (LORENTZ_BERTHELOT, True): "Scaled",
    (LINEAR, False): "Linear",
    (LINEAR, True): "Scaled",
    (ONE_FLUID, False): "One-fluid",
    (ONE_FLUID, True): "Scaled",
}


def mean(errors: np.ndarray) -> str:
    if not len(errors):
        return ""
    return "fails" if np.isnan(errors).mean() > 0.5 else f"{np.nanmean(errors):.1f}"


def bubble_table(measured: pd.DataFrame) -> str:
    """The pairs that were measured cold or are changed alkanes, and a sentence on the rest."""
    rows, shown, others = [], [], []
    for name, own in measured.groupby("pair"):
        pairs = interaction(name), interaction(name, stock=True)
        errors = [Binary(pair).bubble_errors(own) for pair in pairs]
        cold = own.T_K.to_numpy() <= 150
        rows.append(
            (
                name + "*" * (pairs[0].values != pairs[1].values),
                f"{own.T_K.min():.0f} to {own.T_K.max():.0f}",
                f"{len(own)}",
                *(mean(each) for each in errors),
                f"{cold.sum() or ''}",
                *(mean(each[cold]) for each in errors),
            )
        )
        if not scores()[tuple(name.split("/"))].refit:
            is_shown = cold.any() or pairs[0].values != pairs[1].values
            (shown if is_shown else others).append(rows[-1])
    heads = "Pair", "Range (K)", "Points", "mrjt", "Stock", "Points to 150 K", "mrjt", "Stock"
    print(table(heads, rows), end="\n\n")
    errors = sorted(float(row[3]) for row in others)
    return f"""{table(heads, shown)}

Another {len(others)} unchanged pairs, mostly of fluorocarbons and all measured above 150 K, have errors of
{errors[0]} to {errors[-1]} %. `mrjt mixtures` gives each."""


def refit_table(measured: pd.DataFrame) -> str:
    rows = []
    for name, own in measured.groupby("pair"):
        if scores()[tuple(name.split("/"))].refit:
            judged = refits.judge(name, own)
            errors = judged.before, refits.error_of(Binary(judged.pair).bubble_misses(own))
            numbers = ", ".join(f"`{n}` {getattr(judged.pair, n):.3f}" for n in judged.fitted)
            percents = (f"{100 * error:.1f}" for error in (*errors, judged.error))
            rows.append((name, f"{own.isotherm.nunique()}", numbers, *percents))
    return table(("Pair", "Isotherms", "Fitted", "Before", "In the fit", "Held out"), rows)


def family_table(tried: pd.DataFrame) -> str:
    rows, summary = [], []
    for best in estimates.chosen(tried):
        name, used = best.family.iloc[0], (best.rule.iloc[0], best.scaled.iloc[0])
        factors = np.exp(tried[tried.family == name].groupby(["rule", "scaled"]).miss.mean())
        cells = (f"**{factors[k]:.2f}**" if k == used else f"{factors[k]:.2f}" for k in COLUMNS)
        rows.append((name[0].upper() + name[1:], f"{len(best)}", *cells))
        rule = COLUMNS[used[0], False] + (", scaled" if used[1] else "")
        shown = f"{factors[LINEAR, False]:.2f}", rule, f"{factors[used]:.2f}"
        summary.append((*rows[-1][:2], *shown))
    print(table(("Family", "Pairs", *COLUMNS.values()), rows), end="\n\n")
    return table(("Family", "Pairs", "Linear rule", "Rule used", "Its factor"), summary)


def light_gas_table(tried: pd.DataFrame) -> str:
    own = tried[tried.family == "light gas with fluorocarbon"]
    (best,) = estimates.chosen(own)
    before = own[(own.rule == LINEAR) & ~own.scaled].set_index("pair").miss
    rows = (
        (
            row.pair,
            "CoolProp's fit" if row.pair in estimates.PUBLISHED else "Measurements",
            *(f"{np.exp(miss):.2f}" for miss in (before[row.pair], row.miss, row.worst)),
        )
        for row in best.itertuples()
    )
    return table(("Pair left out", "Known from", "Linear rule", "Estimate", "Worst point"), rows)


def sections(folder: Path) -> str:
    every = every_bubble_point(folder)
    measured, dropped = every[every.sound], every[~every.sound]
    assert set(dropped.pair) == {"Ar/R1234yf"}, "the text names this pair"
    argon = every[every.pair == "Ar/R1234yf"]
    unscreened = refits.error_of(refits.held_out(interaction("Ar/R1234yf"), argon, ("gamma_t",)))
    tried = estimates.trials(measured)
    print(light_gas_table(tried), end="\n\n")
    return f"""### Bubble points

These are mean absolute errors of the bubble pressure up to 3.5 MPa, in percent, on {len(measured):,} points. They are from
the collection of Jaubert et al. (2020), from May et al. (2015), Mullins and Skripka, and from NIST's ThermoML archive.
Points for which the equation has no bubble pressure are left out.
"Stock" is `--backend coolprop-stock`, whose pairs were probably fitted to some of these points. A star marks
a pair that mrjt has changed, and most of those were fitted to these points too. Their [held-out errors](#the-alkane-pairs)
are given below.

{bubble_table(measured)}

The data are screened by Henry's law, without a mixture model. Where an isotherm has three or more points with up to a
quarter of a supercritical gas, the gas's pressure divided by its mole fraction must be within a factor of two
of their median. That drops {len(dropped)} points, all of Ar/R1234yf. A few points of iC4H10/nC4H10 and CH4/C2H6 also
look miscopied, and are kept.

### The refitted pairs

A pair with no departure function is refitted if its error is above {100 * refits.BAD:.0f} %. `gamma_t` is tried, and then `beta_t`
with it. A parameter is kept only if it lowers the held-out error by {100 * refits.GAIN:.0f} percentage points. That error scores each isotherm by a
fit that has not seen it. "Before" is CoolProp's fit, or the linear rule where it has none.

{refit_table(measured)}

The screen was chosen with the points of Ar/R1234yf in view. Without it, that pair's held-out error is {100 * unscreened:.0f} %.
None of these pairs was measured below {min(score.coldest for score in scores().values() if score.refit):.0f} K, so **a cryocooler's cold end is an extrapolation**.

### Estimated pairs

Each known pair is left out in turn and estimated by the Lorentz-Berthelot, linear and one-fluid rules. A scaled rule has its `gamma_t` multiplied by the mean
factor that suits the family's other pairs; nitrogen, argon and methane each have their own. The table
gives the typical factor between the estimated and the known bubble pressure, which is a geometric mean. A
point counts as a factor of 10 at most, and as 10 if it has no answer. The linear rule stays unless
another cuts the logarithm of its factor by a third.

{family_table(tried)}

Few gases are among the measurements, so {len(estimates.PUBLISHED)} of the known pairs are CoolProp's fits, evaluated for 2 to 10 % of
the lighter fluid at 0.6 to 0.8 of the heavier one's critical temperature. The families and the rules were **chosen**
with all these pairs in view, so the scores are somewhat optimistic."""
