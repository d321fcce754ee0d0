"""Write the two tables that mrjt/properties/coolprop/scores.py reads.

    python scripts/fit_pairs.py FOLDER

FOLDER holds the measurements that validate_measurements.py lists. Every measured pair is scored,
the bad ones are refitted, and each family of unmeasured pairs gets the rule that does best on its
known pairs. Run it again after `fit_alkanes.py`, whose pairs it scores.
"""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from measurements import estimates, refits
from measurements.binaries import bubble_points, every_bubble_point, interaction

from mrjt.properties.coolprop import scores


def measured_rows(measured: pd.DataFrame, folder: Path) -> Iterator[dict]:
    seen_by_alkanes = set(bubble_points(folder).pair)
    for name, points in measured.groupby("pair"):
        judged, basis = refits.judge(name, points), "perhaps seen by its fit"
        if judged.fitted:
            basis = "held out"
        elif isinstance(judged.pair.function, tuple):
            basis = "partly seen by its fit" if name in seen_by_alkanes else "held out"
        yield {
            "pair": name,
            "stock": f"{sum(interaction(name, stock=True).values):.7f}",
            "points": len(points),
            "coldest": f"{points.T_K.min():.0f}",
            "warmest": f"{points.T_K.max():.0f}",
            "highest_pressure": f"{round(points.p_Pa.max(), -4):.0f}",
            "error": f"{judged.error:.3f}",
            "step": f"{math.log1p(judged.error) / refits.sensitivity(judged.pair, points):.4f}",
            "basis": basis,
            "refit": " ".join(f"{x:.4f}" for x in judged.pair.values[:4]) if judged.fitted else "",
        }


def family_rows(measured: pd.DataFrame) -> Iterator[dict]:
    for rows in estimates.chosen(estimates.trials(measured)):
        for gas, kin in rows.groupby("gas"):
            yield {
                "family": rows.family.iloc[0],
                "gas": gas,
                "rule": rows.rule.iloc[0],
                "factor": f"{math.exp(kin.own.mean()) if rows.scaled.all() else 1:.4f}",
                "error": f"{math.expm1(rows.miss.mean()):.3f}",
                "step": f"{(rows.own - rows.used).abs().mean():.4f}",
            }


if __name__ == "__main__":
    data = Path(sys.argv[1])
    sound = every_bubble_point(data).query("sound")
    tables = {scores.MEASURED: measured_rows(sound, data), scores.FAMILIES: family_rows(sound)}
    for path, rows in tables.items():
        pd.DataFrame(rows).to_csv(path, index=False, lineterminator="\n")
