import sys

from pvu_desk.cli.main import main

sys.exit(main())
