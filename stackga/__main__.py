import sys

from stackga.cli import main

sys.exit(main())
