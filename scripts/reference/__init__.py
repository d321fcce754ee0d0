"""A Sphinx extension that makes the site from pages that are plain Markdown in the repository.

It fills each `<!-- generated: NAME -->` from the code, and turns the links that follow a
`<!-- contents -->` into the site's navigation.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from reference import commands, json_keys, modules, notices, python_names, toml_keys

if TYPE_CHECKING:
    from sphinx.application import Sphinx

PARTS: dict[str, Callable[[], str]] = {
    "commands": commands.every_command,
    "json keys": json_keys.every_result,
    "machine keys": toml_keys.machine_file,
    "rig keys": toml_keys.rig_file,
    "notices": notices.every_code,
    "functions": partial(python_names.public, "functions"),
    "plots": partial(python_names.public, "plots"),
    "classes": partial(python_names.public, "classes"),
    "laws": python_names.laws,
    "formats": partial(modules.sections, modules.FORMATS),
    "methods": partial(modules.sections, modules.METHODS),
}


def expanded(page: str) -> str:
    """A page as Sphinx is to read it."""
    page = re.sub(r"<!-- generated: (.+) -->", lambda match: PARTS[match[1]](), page)
    page = re.sub(r"(?<=\d)\n *%", " %", page)  # MyST drops a line that starts with % as a comment
    page = re.sub(r'^```(\w+) title="(.+)"$', _captioned, page, flags=re.M)
    listed = re.findall(r"^- \[.+?\]\((.+?)\.md\)", page.partition("<!-- contents -->")[2], re.M)
    return "\n".join([page, "```{toctree}", ":hidden:", *listed, "```"]) if listed else page


def _captioned(fence: re.Match[str]) -> str:
    """A titled block is a file. Pygments has no lexer for CSV."""
    return f"```{{code-block}} {fence[1].replace('csv', 'text')}\n:caption: {fence[2]}\n"


def _read(app: "Sphinx", name: str, source: list[str]) -> None:
    source[0] = expanded(source[0])


def setup(app: "Sphinx") -> dict[str, bool]:
    from reference import mathml  # the tests use the rest of this package without Sphinx

    app.add_html_math_renderer("mathml", (mathml.inline, None), (mathml.block, None))
    app.connect("source-read", _read)
    return {"parallel_read_safe": True}
