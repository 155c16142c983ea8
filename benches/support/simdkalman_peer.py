"""Times simdkalman's filter on a model and many series of one channel, read from standard input."""

import json
import sys
import time

import numpy as np
import simdkalman

problem = json.load(sys.stdin)
F, H, Q, R, x0, P0 = (np.array(problem["model"][name], dtype=float) for name in ["F", "H", "Q", "R", "x0", "P0"])
y = np.array(problem["y"], dtype=float)
kalman = simdkalman.KalmanFilter(F, Q, H, R)

times = []
for _ in range(5):
    start = time.perf_counter()
    # simdkalman's start is the prediction for row 0.
    found = kalman.compute(
        y, 0, F @ x0, F @ P0 @ F.T + Q, smoothed=False, filtered=True, observations=False, log_likelihood=True
    )
    times.append(1000 * (time.perf_counter() - start))
json.dump({"milliseconds": np.median(times), "x": found.filtered.states.mean[-1, :, 0].tolist()}, sys.stdout)
