"""Where the standalone application starts."""

import multiprocessing
import os
import sys

from spectraview.cli.main import main

if __name__ == "__main__":
    multiprocessing.freeze_support()
    if sys.stderr is None:  # a Windows program without a console has no streams
        sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    sys.exit(main())
