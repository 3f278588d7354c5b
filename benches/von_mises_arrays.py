#!/usr/bin/env python3
"""Read the von Mises array of every state with the Python module. run.py starts it.

von_mises_arrays.py FILE
"""

import sys

import fringeview
import numpy as np

for state in fringeview.open(sys.argv[1]).states:
    values = state.values("stress", component="von-mises", layer="max").array
    print(np.nanmin(values), np.nanmax(values))
