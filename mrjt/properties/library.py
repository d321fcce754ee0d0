"""Every way to name a mixture: a fluid, a blend, a library entry, a TOML file or fractions."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mrjt.errors import InputError, choose, suggestion
from mrjt.host import files
from mrjt.inputs import checks
from mrjt.properties import components
from mrjt.properties.mixture import Mixture, Pair, mix

MixtureLike = Mixture | str | os.PathLike[str] | Mapping[str, float]

_FILE_KEYS = ("description", "source", "basis", "fractions", "pairs")
_PAIR_KEYS = ("beta_t", "gamma_t", "beta_v", "gamma_v", "departure")
_EXAMPLE = "Write fractions like N2:30,CH4:30,C3H8:40, with a point for decimals."


def load_mixture(mixture: MixtureLike, basis: str = "mole") -> Mixture:
    """Make a `Mixture` from a name, a file or fractions.

    Parameters
    ----------
    mixture : str, path, dict or Mixture
        A fluid ("R134a"), a blend ("R410A"), a name from `library_mixtures`, a TOML file, or
        fractions, as "N2:30,CH4:70" or as a dictionary.
    basis : {"mole", "mass"}, default "mole"
        How to read listed fractions. A blend, a library entry and a file that states its basis
        already have their composition.

    Returns
    -------
    Mixture
        Its fractions are by mole, and sum to one.

    Raises
    ------
    InputError
        If a name is unknown, a fraction is malformed, or the file cannot be read.

    Notes
    -----
    Fractions that sum to within 5 % of 1 or 100 are normalised, with a note beyond 0.1 %.

    In a file, a table such as ``[pairs."Ne/N2"]`` may give `beta_t`, `gamma_t`, `beta_v`, `gamma_v`
    and `departure` (Kunz and Wagner's F). The betas hold for the order in which the two fluids are
    named. A value that is left out is that of CoolProp's pair or the corrected alkane pair, or else
    1.

    Examples
    --------
    >>> import mrjt
    >>> mrjt.load_mixture({"N2": 50, "CH4": 50}, basis="mass").describe(digits=3)
    'N2:36.4,CH4:63.6'
    """
    basis, _ = choose("basis", basis, dict.fromkeys(("mole", "mass")))
    if isinstance(mixture, Mixture):
        return mixture
    if isinstance(mixture, Mapping):
        return mix(((str(name), x) for name, x in mixture.items()), basis)
    if isinstance(mixture, os.PathLike):
        return _read_file(Path(mixture), basis)
    if not isinstance(mixture, str) or not mixture.strip():
        raise InputError(f"The mixture must be a name, a file or fractions, not {mixture!r}.")
    text = mixture.strip()
    if text.casefold().endswith(".toml"):
        return _read_file(Path(text).expanduser(), basis)
    if re.fullmatch(r"(HEOS::)?[^][&]+\[[^]]+\](\s*&[^][&]+\[[^]]+\])*", text):  # CoolProp's
        pairs = re.findall(r"([^][&]+)\[([^]]+)\]", text.removeprefix("HEOS::"))
        return mix(_split_fractions(",".join(map(":".join, pairs))), basis)
    if re.search("[:=]", text):
        return mix(_split_fractions(text), basis)
    if components.is_known(text):
        return replace(mix([(text, 1.0)]), name=text)
    library = _library()
    if path := library.get(text.casefold().replace("_", "-")):
        return _read_file(path, basis)
    raise InputError(
        f"Unknown fluid or mixture {text!r}."
        f"{suggestion(text, [*components.known_names(), *library])} Give a fluid (R134a), a "
        f"blend (R410A), fractions (N2:30,CH4:70), a .toml file, or one of: {', '.join(library)}."
    )


def library_mixtures() -> list[Mixture]:
    """List the mixtures that ship with mrjt.

    Returns
    -------
    list of Mixture
        The ``name`` of each can be given wherever a mixture is asked for.

    Examples
    --------
    >>> import mrjt
    >>> "parmar-atrey-mix1" in [mixture.name for mixture in mrjt.library_mixtures()]
    True
    """
    return [load_mixture(path) for path in _library().values()]


def save_mixture(mixture: MixtureLike, path: str | os.PathLike[str], description: str = "") -> None:
    """Write a mixture file, in mole percent, that `load_mixture` reads back.

    Parameters
    ----------
    mixture : str, path, dict or Mixture
        Anything that `load_mixture` takes.
    path : str or path
        The TOML file to write.
    description : str, optional
        A line to keep in the file.

    Raises
    ------
    InputError
        If the mixture is malformed, or the file cannot be written.

    Examples
    --------
    >>> import mrjt
    >>> mrjt.save_mixture("N2:30,CH4:70", "lean.toml", "For the first test")
    >>> mrjt.load_mixture("lean.toml").describe()
    'N2:30,CH4:70'
    """
    mixture = load_mixture(mixture)
    pairs = {
        f"{pair.first.label}/{pair.second.label}": {
            key: getattr(pair, key) for key in _PAIR_KEYS if getattr(pair, key) is not None
        }
        for pair in mixture.pairs
    }
    tables = {
        "description": description or mixture.description,
        "source": mixture.source,
        "basis": "mole",
        "fractions": {name: float(f"{100 * x:.12g}") for name, x in mixture.mole_fractions.items()},
        "pairs": pairs,
    }
    files.write_toml({key: value for key, value in tables.items() if value}, Path(path))


def _library() -> dict[str, Path]:
    return {path.stem: path for path in sorted(files.bundled("mixtures").glob("*.toml"))}


def _split_fractions(text: str) -> list[tuple[str, float]]:
    amounts = []
    for item in filter(str.strip, re.split("[,;]", text)):
        try:
            name, amount = re.split("[:=]", item)
            amounts.append((name.strip(), float(amount.strip().removesuffix("%"))))
        except ValueError:
            raise InputError(f"Cannot read {item.strip()!r} in {text!r}. {_EXAMPLE}") from None
    return amounts


def _read_file(path: Path, basis: str) -> Mixture:
    content = files.read_toml(path)
    try:
        table = _known_keys(content, _FILE_KEYS, "A mixture file")
        if not isinstance(table.get("fractions"), dict):
            raise InputError("A [fractions] table is needed, with lines like N2 = 30.")
        mixture = mix(table["fractions"].items(), table.get("basis", basis))
        pairs = _read_pairs(table.get("pairs", {}), mixture)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return replace(
        mixture,
        name=path.stem,
        pairs=pairs,
        warnings=(*mixture.warnings, *files.encoding_notices(path)),
        description=str(table.get("description", "")),
        source=str(table.get("source", "")),
    )


def _known_keys(table: Mapping[str, Any], known: Sequence[str], what: str) -> dict[str, Any]:
    """The table with its keys in lower case, if all of them are known."""
    for key in table:
        if key.casefold() not in known:
            raise InputError(
                f"Unknown key {key!r}.{suggestion(key, known)} {what} has: {', '.join(known)}."
            )
    return {key.casefold(): value for key, value in table.items()}


def _read_pairs(tables: object, mixture: Mixture) -> tuple[Pair, ...]:
    example = 'Write a pair as a table, [pairs."Ne/N2"], with lines like gamma_t = 0.95.'
    if not isinstance(tables, dict):
        raise InputError(example)
    pairs: dict[frozenset[components.Component], Pair] = {}
    for name, table in tables.items():
        if name.count("/") != 1 or not isinstance(table, dict) or not table:
            raise InputError(f"Cannot read the pair {name!r}. {example}")
        both = [fluid for part in name.split("/") for fluid in components.resolve(part)]
        if len(both) != 2 or len(set(both) & set(mixture.components)) != 2:
            raise InputError(f"The pair {name!r} must be two of the components in [fractions].")
        if frozenset(both) in pairs:
            raise InputError(f"The pair {name!r} is given twice.")
        values = {
            key: (checks.finite if key == "departure" else checks.positive)(f"{key} of {name}", x)
            for key, x in _known_keys(table, _PAIR_KEYS, "A pair").items()
        }
        pairs[frozenset(both)] = Pair(both[0], both[1], **values)
    return tuple(pairs.values())
