"""Sphinx's settings. `.ci/site` builds the manual, and `_ext/manual/` holds the build's code."""

import sys
from pathlib import Path

import coursekit

sys.path.insert(0, str(Path(__file__).parent / "_ext"))

project = "coursekit"
version = release = coursekit.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "manual",
]
highlight_language = "text"
smartquotes = False  # a docstring's "text" is a Python string, to be typed as it stands

# Markdown is read as GitHub reads it.
myst_heading_anchors = 4
myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_space = myst_dmath_allow_digits = False
myst_url_schemes = ["http", "https", "mailto", "site"]  # the last is from manual/links.py

default_role = "literal"  # docstrings put code in single backticks
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = napoleon_use_rtype = napoleon_attr_annotations = False
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_title = f"coursekit {version}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_favicon = "_static/icon.svg"
html_math_renderer = "mathml"
html_copy_source = html_show_copyright = html_show_sphinx = html_domain_indices = False
html_use_index = False
html_sidebars = {"index": [], "overview": [], "repository/**": []}
html_theme_options = {
    "secondary_sidebar_items": {"**": ["page-toc"], "index": []},
    "footer_start": [],
    "footer_end": [],
}
copybutton_prompt_text = r">>> |\.\.\. "
copybutton_prompt_is_regexp = True
