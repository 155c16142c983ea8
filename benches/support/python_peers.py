"""Times filterpy and statsmodels, where installed, on a model and data read from standard input."""

import json
import sys
import time


def run_filterpy(np, model, y):
    from filterpy.kalman import KalmanFilter

    kalman = KalmanFilter(dim_x=len(model["x0"]), dim_z=y.shape[1])
    kalman.F, kalman.H, kalman.Q, kalman.R = (model[name] for name in "FHQR")
    kalman.x, kalman.P = model["x0"], model["P0"]
    return kalman.batch_filter(y)[0][:, 0]


def run_statsmodels(np, model, y):
    from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

    F, H, Q, R = (model[name] for name in "FHQR")
    kalman = KalmanFilter(y.shape[1], len(F), transition=F, design=H, state_cov=Q, obs_cov=R, selection=np.eye(len(F)))
    kalman.bind(y)
    kalman.initialize_known(F @ model["x0"], F @ model["P0"] @ F.T + Q)
    return kalman.filter().filtered_state[0]


def measure(run, problem):
    import numpy as np

    model = {name: np.array(value, dtype=float) for name, value in problem["model"].items() if name != "kind"}
    y = np.ascontiguousarray(np.array(problem["y"]).T)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        x = run(np, model, y)
        times.append(1000 * (time.perf_counter() - start))
    return {"milliseconds": min(times), "x": x.tolist()}


problem = json.load(sys.stdin)
results = {}
for name, run in [("filterpy", run_filterpy), ("statsmodels", run_statsmodels)]:
    try:
        results[name] = measure(run, problem)
    except ImportError:
        print(f"{name} is not installed, so it is left out.", file=sys.stderr)
json.dump(results, sys.stdout)
