import type { Dialect } from "./program.ts";

const helpers = `

def dot(a, b):
    return sum(p * q for p, q in zip(a, b))


def times(matrix, vector):
    return [dot(row, vector) for row in matrix]


def plus(a, b, factor=1.0):
    return [p + factor * q for p, q in zip(a, b)]
`;

const steady = `

def bridge(e):
    """Fills the gaps in an innovation with what the measured channels suggest."""
    covariance, expected = QE, [0.0] * CHANNELS
    for k in range(CHANNELS):
        pivot = covariance[k]
        if not math.isnan(e[k]) and pivot[k] > 1e-12 * QE[k][k]:
            expected = plus(expected, pivot, (e[k] - expected[k]) / pivot[k])
            covariance = [plus(row, pivot, -row[k] / pivot[k]) for row in covariance]
    return [guess if math.isnan(value) else value for value, guess in zip(e, expected)]


def estimates(rows):
    """e = y - H s, then s = F s + M(e), and the estimate is C s + W(e)."""
    s, at_rest = [0.0] * STATES, True
    history = [0.0] * (CHANNELS * (max(M_BACK, W_BACK) + 1))
    outputs = [[0.0] * ESTIMATES] * (WAIT + 1)
    # Gaps after the end bring out the rows that a smoother still holds.
    ending = [[math.nan] * CHANNELS] * LAG
    for t, y in enumerate(y for part in (rows, ending) for y in part):
        if at_rest and not all(map(math.isnan, y)):
            at_rest = False
            if any(abs(y[i]) > START_BEYOND * math.sqrt(QE[i][i]) for i in range(CHANNELS)):
                s = times(START, bridge(y))
            if LAG >= 0:
                outputs[-1] = times(C, s)
        history = history[CHANNELS:] + bridge(plus(y, times(H, s), -1))
        s = plus(times(F, s), times(M, history[-CHANNELS * (M_BACK + 1):]))
        outputs = outputs[1:] + [times(C, s)]
        if t >= LAG:
            yield plus(outputs[0], times(W, history[-CHANNELS * (W_BACK + 1):]))
`;

const kalman = `

def root(covariance):
    lower = [[0.0] * len(covariance) for _ in covariance]
    for i, row in enumerate(covariance):
        for j in range(i + 1):
            rest = row[j] - dot(lower[i], lower[j])
            if j < i and lower[j][j] > 0:
                lower[i][j] = rest / lower[j][j]
            elif j == i and rest > 1e-14 * row[i]:
                lower[i][i] = math.sqrt(rest)
    return lower


def overlap(a, b):
    return dot(a[1:], b[1:])


def estimates(rows):
    """A square-root Kalman filter. A quantity is its mean, then its weights on unit noises."""
    n, root_q, root_r = ESTIMATES, root(Q), root(R)
    x = [[mean] + weights for mean, weights in zip(X0[0], root(P0))]
    held, forecasts = [], X0 * -LAG
    for row in rows:
        push = times(B, row[CHANNELS:])
        x = [times(zip(*x), F[i]) + root_q[i] for i in range(n)]
        for i in range(n):
            x[i][0] += push[i]
        y = [times(zip(*x), H[k]) + root_r[k] for k in range(CHANNELS)]
        sizes = [overlap(quantity, quantity) for quantity in y]
        work = y + [q + [0.0] * (len(y[0]) - len(q)) for q in x + held]

        # Correct: take out of everything what each measurement explains.
        for k in range(CHANNELS):
            pivot = [work[k][0] - row[k]] + work[k][1:]
            size = overlap(pivot, pivot)
            if not math.isnan(row[k]) and size > 1e-28 * sizes[k]:
                work = [plus(q, pivot, -overlap(q, pivot) / size) for q in work]

        # Gram-Schmidt brings the noises back to one for each state.
        work = work[CHANNELS:]
        kept = [q[:1] for q in work]
        for i in range(n):
            length = math.sqrt(overlap(work[i], work[i]))
            unit = [weight / length if length else 0.0 for weight in work[i]]
            kept = [old + [overlap(q, unit)] for old, q in zip(kept, work)]
            work = [plus(q, unit, -new[-1]) for new, q in zip(kept, work)]
        x, held = kept[:n], kept[n:] + kept[:n]

        if len(held) > n * LAG:
            forecasts = [plus(times(F, mean), push) for mean in forecasts] + [[q[0] for q in held[:n]]]
            held = held[n:]
            yield forecasts.pop(0)
    for start in range(0, len(held), n):
        yield [q[0] for q in held[start:start + n]]
`;

const main = `

def read(lines):
    for number, line in enumerate(lines, 1):
        try:
            row = [float(cell.strip() or "nan") for cell in line.removeprefix("\\ufeff").split(",")]
        except ValueError:
            if number == 1:
                continue  # a header
            row = []
        if len(row) != CHANNELS + INPUTS or any(map(math.isinf, row)) or math.isnan(sum(row[CHANNELS:])):
            sys.exit(f"line {number}: expected {CHANNELS + INPUTS} number(s)")
        yield row


if __name__ == "__main__":
    sys.stdin.reconfigure(encoding="utf-8", errors="replace")
    print(",".join(f"x{i + 1}" for i in range(ESTIMATES)))
    for estimate in estimates(read(sys.stdin)):
        print(",".join(map(repr, estimate)))
`;

export const PYTHON: Dialect = {
  fileName: "estimator.py",
  command: "python3 estimator.py < data.csv",
  comment: "#",
  imports: "import math\nimport sys",
  integer: (name, value) => `${name} = ${value}`,
  matrix: (name, rows) => `${name} = [\n${rows.map((row) => `    [${row.join(", ")}],\n`).join("")}]`,
  helpers,
  steady,
  kalman,
  main,
};
