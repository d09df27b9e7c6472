"""`python -m refca`."""

import sys

from refca.cli import main

sys.exit(main())
