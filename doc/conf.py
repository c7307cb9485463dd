"""Sphinx settings for the manual."""

import sage_farey

project = "sage_farey"
release = sage_farey.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build"]
default_role = "math"
highlight_language = "text"
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
mathjax3_config = {
    "tex": {"macros": {"CC": r"\mathbf{C}", "ZZ": r"\mathbf{Z}", "QQ": r"\mathbf{Q}"}}
}
