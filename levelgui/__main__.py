import sys

from levelgui.cli import main

sys.exit(main())
