"""Write the API reference, from the names in each public module's `__all__`."""

import inspect
import sys
from typing import Any, NamedTuple

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

import coursekit as ck
from coursekit import exams, exercises

MODULES = {
    "ck": ck,
    "ck.proposals": ck.proposals,
    "ck.models": ck.models,
    "ck.datasets": ck.datasets,
    "ck.plot": ck.plot,
    "ck.explore": ck.explore,
    "ck.engines": ck.engines,
    "coursekit.exercises": exercises,
    "coursekit.exams": exams,
}
sys.modules.update(MODULES)  # autodoc then finds each name, and shows it, as a user types it
PUBLIC = {
    f"{prefix}.{name}": getattr(module, name)
    for prefix, module in MODULES.items()
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}


class Topic(NamedTuple):
    """A page's share of `PUBLIC`: the names of these modules, and those of `ck` from these folders.

    A folder, such as "sampling.kernels", is a place in the package where names are defined.
    """

    modules: tuple[str, ...] = ()
    folders: tuple[str, ...] = ()


TOPICS = {
    "sampling": Topic(folders=("sampling.sample", "sampling.target", "sampling.kernels")),
    "proposals": Topic(("ck.proposals",)),
    "draws": Topic(folders=("draws.draws", "draws.derived")),
    "diagnostics": Topic(folders=("diagnostics",)),
    "audit": Topic(folders=("auditing",)),
    "models": Topic(("ck.models",)),
    "data": Topic(("ck.datasets",), ("data", "explore.picker")),
    "plots": Topic(("ck.plot",)),
    "explorers": Topic(("ck.explore",)),
    "engines": Topic(("ck.engines",), ("engines",)),
    "checks": Topic(folders=("exercises",)),
    "exercises": Topic(("coursekit.exercises",)),
    "exams": Topic(("coursekit.exams",)),
}
EXAMPLES = ".. rubric:: Examples"
MEMBERS = {
    "ck.Draws": ":members: save, to_arviz, to_dataframe",
    "ck.proposals.Proposal": ":members: draw, log_hastings",
    "coursekit.exams.Family": ":members: marks",
    "coursekit.exams.Part": ":members: marks",
}
"""The methods to show. A model shows all its own; those of a kernel or an exercise may change."""


def names(topic: Topic) -> list[str]:
    """Return the full names that belong to a topic."""
    found = [x for module in topic.modules for x in PUBLIC if x.rpartition(".")[0] == module]
    for folder in topic.folders:
        top_level = [name for name in PUBLIC if name.rpartition(".")[0] == "ck"]
        found += [x for x in top_level if PUBLIC[x].__module__.startswith(f"coursekit.{folder}")]
    return found


def topic(app: Sphinx, page: str) -> str:
    """Return autodoc's directive for each name of the page's topic."""
    blocks = []
    for name in names(TOPICS[page.removeprefix("api/")]):
        kind = "autoclass" if inspect.isclass(PUBLIC[name]) else "autofunction"
        members = ":inherited-members:" if name.startswith("ck.models.") else MEMBERS.get(name, "")
        blocks.append(f".. {kind}:: {name}\n   {members}\n")
    return "\n".join(["```{eval-rst}", *blocks, "```"])


def index(app: Sphinx, page: str) -> str:
    """Return a table for each topic, with the first line of each docstring."""
    lines = []
    for stem, each in TOPICS.items():
        title = (app.srcdir / "api" / f"{stem}.md").read_text(encoding="utf-8").partition("\n")[0]
        lines += [f"#{title}", "", "| Name | Summary |", "|---|---|"]
        for name in names(each):
            summary = PUBLIC[name].__doc__.partition("\n")[0].replace("|", r"\|")
            shown = name.removeprefix("coursekit.")
            lines.append(f"| {{py:obj}}`{shown} <{name}>` | {summary} |")
        lines.append("")
    return "\n".join([*lines, "```{toctree}", ":hidden:", *TOPICS, "```"])


def link_to_gallery(
    app: Sphinx, kind: str, name: str, value: Any, options: Any, lines: list[str]
) -> None:
    """End the docstring of a plot or an explorer with a link to its picture."""
    if name.startswith("ck.explore.") and EXAMPLES in lines:  # they only test that it opens
        del lines[lines.index(EXAMPLES) :]
    if name.startswith(("ck.plot.", "ck.explore.")):
        lines += ["", f":ref:`See it in the gallery. <gallery-{name}>`", ""]


def set_dashes(app: Sphinx, doctree: nodes.document) -> None:
    """Put a dash in place of the two hyphens between an argument and its meaning."""
    for field in doctree.findall(nodes.field_body):
        for text in list(field.findall(nodes.Text)):
            if " -- " in text:
                text.parent.replace(text, nodes.Text(text.replace(" -- ", " – ")))


def warn_of_missing_names(app: Sphinx, env: BuildEnvironment) -> None:
    """Warn of each public name that no page documents."""
    for name in sorted(PUBLIC.keys() - env.domains.python_domain.objects.keys()):
        logging.getLogger(__name__).warning(f"{name} is on no page. Add it to TOPICS in {__file__}")
