"""Files shipped inside the package: tariffs, wording, fonts, icons and the manual."""

from pathlib import Path

RESOURCES = Path(__file__).parent
# A build copies the manual into the package; a checkout has it only under docs/.
MANUAL = RESOURCES / "manual" if (RESOURCES / "manual").is_dir() else RESOURCES.parents[1] / "docs" / "manual"
