import sys

from pvu_desk.gui.start import main

sys.exit(main())
