"""The sections of docs/validation.md on nozzles, short tubes and measured chokes."""

from pathlib import Path

import pandas as pd
from validation import point, table

from measurements import chokes

FLOW_MODELS = "homogeneous", "separated"
HEADS = "Points answered", "Mean absolute", "Bias", "Worst point"


def scores(errors: pd.Series) -> tuple[str, ...]:
    found = errors.dropna()
    count = f"{len(found)} of {len(errors)}"
    return count, f"{found.abs().mean():.1f}", f"{found.mean():+.1f}", f"{max(found, key=abs):+.0f}"


def nozzle_table(folder: Path) -> str:
    points = chokes.nozzles(folder)
    share, errors = points.saturation, points.error
    groups = {
        "Saturation pressure up to 0.5 of the inlet's": errors[share <= 0.5],
        "From 0.5 to 0.8": errors[share.between(0.5, 0.8, inclusive="right")],
        "Above 0.8": errors[share > 0.8],
        "Above the critical temperature": errors[share.isna()],
        "All": errors,
    }
    return table(("Inlet", *HEADS), ((name, *scores(own)) for name, own in groups.items()))


def co2_errors(folder: Path) -> str:
    points = chokes.co2_tubes(folder)
    bores = points.bores.round()
    groups = {"1 to 20": points.error[bores <= 20]}
    groups |= {f"{n:.0f}": own for n, own in points.error[bores > 20].groupby(bores)}
    rows = ((name, *scores(own)) for name, own in groups.items())
    print(table(("Length in bores", *HEADS), rows), end="\n\n")
    count, mean, bias, worst = scores(points.error)
    return (
        f"It answers {count} points.\nThe flow's mean absolute error is {mean} %, its bias "
        f"{bias} %, and its worst {worst} %"
    )


def exit_table(folder: Path) -> str:
    names = {"Nitrogen": "Nitrogen", "ParaHydrogen": "Parahydrogen"}
    rows = (
        (f"{names[fluid]}, `{model}`", *scores(errors))
        for model in FLOW_MODELS
        for fluid, errors in chokes.exits(folder, model).groupby("fluid").error
    )
    return table(("Fluid and flow model", *HEADS), rows)


def sections(folder: Path) -> str:
    homogeneous, separated = (
        point("3.9", flow_model=model).exit_pressure / 1e5 for model in FLOW_MODELS
    )
    return f"""### Nozzles

Simoneau and Hendricks (NASA TP-1484, 1979) measured choked flows of cold nitrogen and methane
through nozzles. These test flashing and choking, but not friction. They are run through
`predict-flow` with the `default` preset and an entrance loss of 0. The conical nozzle has a
straight throat of 3.555 by 11.35 mm, and a tube of 3 by 3 mm stands in for the elliptical one.
Errors are in percent of the flow.

{nozzle_table(folder)}

**mrjt gives far too little flow when the liquid enters close to saturation.** The likely cause is
that a real liquid has no time to boil in so short a throat, and the model leaves that delay out.

### Supercritical carbon dioxide

The collection `KangYJ181/PINN-SCO2` holds choked flows through tubes of 1 to 3.2 mm bore and 1 to
168 bores long, from 7.5 to 14 MPa and 308 to 397 K. Many pass close to the critical point. Their
entrances are not known, so `predict-flow` takes the `default` preset's square edge, with each
tube's own roughness. {co2_errors(folder)}.
The bias differs from tube to tube, and does not follow the length.

### The choke

Brennan, Edmonds and Smith (NBS Technical Note 359, 1968) measured the mass flux, the pressure and
the quality at the exit of a choked tube. These are their points whose exit is above
{chokes.CLEAR_CHOKE} times the receiver's pressure, less those with a doubtful figure or a pressure
that recovers upstream. Errors are in percent of the mass flux that chokes at the measured pressure
and quality.

{exit_table(folder)}

The homogeneous model chokes at too small a flux at every point. A real tube therefore carries a
given flow down to a lower pressure, and **the homogeneous choke pressure is an upper estimate**.
For Parmar and Atrey's point 3.9 it is {homogeneous:.1f} bar, and {separated:.1f} bar with
`--flow-model separated`."""
