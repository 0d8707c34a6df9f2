"""Files shipped inside the package: tariffs, wording, fonts, icons and the manual."""

from pathlib import Path

RESOURCES = Path(__file__).parent
