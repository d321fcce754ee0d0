"""How a result shows itself: a few lines at a prompt, and a table in Jupyter."""

from collections.abc import Mapping
from html import escape

_LONGEST = 900  # characters
_LONGEST_CELL = 220


class Summarised:
    """A base for dataclasses, which must be declared with `repr=False`."""

    def _rows(self) -> Mapping[str, object]:
        """The main figures, by name. One that is None or empty is left out."""
        raise NotImplementedError

    def _shown(self) -> dict[str, str]:
        rows = {name: str(value) for name, value in self._rows().items() if value not in (None, "")}
        if backend := getattr(self, "backend", ""):
            rows["Properties"] = f"{backend} {getattr(self, 'backend_version', '')}"
        return rows

    def __repr__(self) -> str:
        rows = self._shown()
        if warnings := getattr(self, "warnings", ()):
            rows["Warnings"] = f"{len(warnings)}, in .warnings: {warnings[0]}"
        width, longest = max(map(len, rows)), _LONGEST_CELL
        while True:
            lines = (f"  {name:{width}}  {_cut(text, longest)}" for name, text in rows.items())
            if len(text := "\n".join([type(self).__name__, *lines])) <= _LONGEST or longest < 20:
                return text[:_LONGEST]
            longest -= 10

    def _repr_html_(self) -> str:
        rows = [*self._shown().items(), *(("Warning", w) for w in getattr(self, "warnings", ()))]
        left = 'style="text-align: left; vertical-align: top"'
        cells = (
            f"<tr><th {left}>{escape(a)}</th><td {left}>{escape(b)}</td></tr>" for a, b in rows
        )
        return f"<table><caption {left}>{type(self).__name__}</caption>{''.join(cells)}</table>"


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."
