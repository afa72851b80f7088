"""The entry point of the PyInstaller build."""

import sys

from levelgui.cli import main

sys.exit(main())
