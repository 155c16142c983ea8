"""Writes ill-conditioned cases, solved by conditioning the whole record in 120-digit arithmetic.

    python3 generate_hard_cases.py [SEEDS] > hard-families.json      (needs mpmath and numpy)
"""

import json
import sys

import mpmath as mp
import numpy as np

mp.mp.dps = 120
ROWS = 14


def exact(matrix):
    return np.vectorize(mp.mpf, otypes=[object])(np.array(matrix, dtype=float))


def solve(model, y):
    """Conditions the joint Gaussian of all rows' states and sensor noises on one value at a time."""
    F, H, Q, R, P = (exact(model[name]) for name in ("F", "H", "Q", "R", "P0"))
    m, n = H.shape
    size = n + m
    mean, covariance = exact(np.zeros(ROWS * size)), exact(np.zeros((ROWS * size, ROWS * size)))
    state = [slice(t * size, t * size + n) for t in range(ROWS)]
    x = exact(model["x0"])
    for t in range(ROWS):
        x, P = F @ x, F @ P @ F.T + Q
        mean[state[t]], cross = x, P
        for later in state[t:]:
            covariance[later, state[t]], covariance[state[t], later] = cross, cross.T
            cross = F @ cross
        covariance[t * size + n : (t + 1) * size, t * size + n : (t + 1) * size] = R

    known, likelihood = [(mean, covariance.diagonal())], mp.mpf(0)
    for t in range(ROWS):
        block = slice(t * size, (t + 1) * size)
        for j in (j for j in range(m) if y[j][t] is not None):
            h = np.concatenate([H[j], exact(np.eye(m)[j])])
            cross = covariance[:, block] @ h
            s, innovation = h @ cross[block], mp.mpf(y[j][t]) - h @ mean[block]
            mean, covariance = mean + cross * (innovation / s), covariance - np.outer(cross, cross / s)
            likelihood -= (mp.log(2 * mp.pi * s) + innovation**2 / s) / 2
        known.append((mean, covariance.diagonal()))

    def expect(lag):
        seen = [known[ROWS if lag == "all" else min(max(t + lag + 1, 0), ROWS)] for t in range(ROWS)]
        series = [[[float(seen[t][part][t * size + i]) for t in range(ROWS)] for i in range(n)] for part in (0, 1)]
        return {"x": series[0], "variance": series[1], "logLikelihood": float(likelihood)}

    return expect


def families(rng):
    """Yields a name, then F, H, Q, R and P0."""
    eye, chain = np.eye(3), np.eye(3) + np.eye(3, k=1)
    dense, h = rng.normal(size=(3, 3)) / 2, rng.normal(size=(2, 3))
    units = np.diag([1e-4, 1, 1e4])
    parallel = np.array([[1, 1, 1], [1, 1, 1 + 1e-6]])
    yield "nearly parallel sensors", eye, parallel, 0 * eye, 1e-12 * np.eye(2), eye
    yield "parallel sensors on a moving state", dense, parallel, 1e-6 * eye, 1e-12 * np.eye(2), 1e6 * eye
    yield "vague prior", dense, h, eye, np.eye(2), 1e12 * eye
    yield "vague prior and a precise sensor", chain, eye[:1], 1e-12 * eye, [[1e-10]], 1e12 * eye
    yield "one vague state, far from the sensor", chain, eye[:1], 0.01 * eye, [[1]], np.diag([1, 1, 1e12])
    yield "a vague state that is never seen", chain, eye[1:2], 0.01 * eye, [[0.1]], 1e12 * eye
    yield "no process noise", dense, h[:1], 0 * eye, [[0.01]], 100 * eye
    inverse = np.linalg.inv(units)
    yield "units 1e8 apart", units @ dense @ inverse, h @ inverse, units**2, np.eye(2), 1e6 * units**2


cases = []
for seed in range(int(sys.argv[1]) if len(sys.argv) > 1 else 1):
    rng = np.random.default_rng(seed)
    for name, *matrices in families(rng):
        F, H, Q, R, P0 = (np.array(matrix, dtype=float) for matrix in matrices)
        model = dict(kind="kalman", F=F.tolist(), H=H.tolist(), Q=Q.tolist(), R=R.tolist(), x0=[0, 0, 0], P0=P0.tolist())
        x, y = np.minimum(np.sqrt(P0.diagonal()), 5) * rng.normal(size=3), [[] for _ in H]
        for t in range(ROWS):
            x = F @ x + np.sqrt(Q.diagonal()) * rng.normal(size=3)
            for channel, value in zip(y, H @ x + np.sqrt(R.diagonal()) * rng.normal(size=len(H))):
                channel.append(None if rng.random() < 0.15 else value)
        expect = solve(model, y)
        for lag in (0, -2, 3, "all"):
            case = dict(source=f"120-digit arithmetic: {name}, lag {lag}", model={**model, "lag": lag}, data={"y": y})
            cases.append({**case, "expect": expect(lag), "rows": [0, ROWS], "rtol": 1e-7, "atol": 0, "deviations": 1e-8})
json.dump(cases, sys.stdout, separators=(",", ":"))
