"""The start of both frozen programs. The name that it was run by says which."""

import sys
from pathlib import Path

if Path(sys.executable).stem == "pvu":
    from pvu_desk.cli.main import main
else:
    from pvu_desk.gui.start import main

sys.exit(main())
