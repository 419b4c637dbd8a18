"""Which font sets each letter, and how wide it is. Every painter asks here, so all of them agree."""

from viz.typeset.fonts.choice import SANS, font_file, installed_family
from viz.typeset.fonts.installed import FONT_FOLDER, installed_families

__all__ = ["FONT_FOLDER", "SANS", "font_file", "installed_families", "installed_family"]
