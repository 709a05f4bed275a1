"""The command line of the package in ../../spark, for spark-submit.

spark-submit lariat_spark.py DATA FORMULA --lariat PATH [--fold-column COL | --folds K] [--weights COL] [-- options of `lariat cv`]
"""

import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    # This file has the package's name, and must not be found in its place.
    here = Path(__file__).resolve().parent
    sys.path = [str(here.parent.parent / "spark" / "src"), *(folder for folder in sys.path if Path(folder).resolve() != here)]
    runpy.run_module("lariat_spark", run_name="__main__")
