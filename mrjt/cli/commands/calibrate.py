"""`mrjt calibrate`."""

from typing import Annotated, Any

import typer

import mrjt
from mrjt.cli import options, output
from mrjt.progress import show_progress


@options.including(options.MODEL, options.ANALYSIS)
def command(
    runs: options.Runs,
    fit: Annotated[str, typer.Option(metavar="diameter|roughness", help="What to fit.")],
    group: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The points to fit, such as all, named as in the scores of analyze. "
            "By default, those on which its finding rests.",
        ),
    ] = None,
    json: options.Json = False,
    **more: Any,
) -> None:
    """Fit a tube's effective bore or its roughness to measured runs."""
    from mrjt.report import plus_minus

    with show_progress("Fitting") as progress:
        result = mrjt.calibrate(
            runs,
            fit=fit,
            group=group,
            progress=progress,
            **options.given(more),
        )
    if json:
        output.print_json(result.to_dict())
        return
    factor, unit = (1e3, "mm") if result.fit == "diameter" else (1e6, "um")
    parts = [f"{name} {part * factor:.2g} {unit}" for name, part in result.budget.items()]
    output.print_table(
        [
            (f"Fitted {result.fit}", f"{plus_minus(result.value, factor, '+/-')} {unit}, at 95 %"),
            ("Nominal", f"{result.nominal * factor:.5g} {unit}"),
            ("Uncertainty from", ", ".join(parts[:3])),
            ("Points", f"{len(result.points)} {result.analysis.groups[result.group].words}"),
            ("Error before", f"{result.error_before:.1f} % of the length, on average"),
            ("Error after", f"{result.error_after:.1f} %, each point left out of its own fit"),
            ("Model", result.analysis.model.describe()),
            ("Properties", result.analysis.describe_backends()),
        ]
    )
    output.print_warnings(result.warnings)
