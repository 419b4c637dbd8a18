"""How often a typed equation's fit reaches its optimum. Run: python tests/benchmarks/equation_search.py [FIRST LAST]

FIRST and LAST are seeds.
"""

import itertools
import sys
import time
from pathlib import Path

import numpy as np

import viz

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from typed_forms import FORMS, reaches, trial

first, last = map(int, sys.argv[1:] or (1, 4))
seconds, misses = [], 0
for seed, text, is_triaxial in itertools.product(range(first, last + 1), FORMS, (False, True)):
    tests, optimum = trial(text, is_triaxial, seed)
    began = time.process_time()
    try:
        fit = viz.fit(tests, equation=text, regression="deviator")
        miss = "" if reaches(fit, optimum) else f"RMSE {fit.rmse:.4f} for {optimum:.4f}"
    except viz.InputError as error:
        miss = str(error)
    seconds.append(time.process_time() - began)
    if miss:
        misses += 1
        print(f"{text}, {tests.kind}, seed {seed}: {miss}", flush=True)
print(f"{len(seconds) - misses} of {len(seconds)} fits of {len(FORMS)} forms reach the optimum.")
print("Processor time, s: median {:.2f}, 95% {:.2f}, worst {:.2f}".format(*np.quantile(seconds, [0.5, 0.95, 1])))
