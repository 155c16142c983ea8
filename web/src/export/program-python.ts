import type { Dialect } from "./program.ts";

const helpers = `

def dot(a, b):
    return sum(p * q for p, q in zip(a, b))


def times(matrix, vector):
    return [dot(row, vector) for row in matrix]


def plus(a, b, factor=1.0):
    return [p + factor * q for p, q in zip(a, b)]
`;

const diffuse = `

def clean_dot(a, b):
    """Exactly zero where the terms cancel. Whether the data fix a diffuse state turns on such zeros."""
    total = dot(a, b)
    return total if abs(total) > 1e-10 * sum(abs(p * q) for p, q in zip(a, b)) else 0.0


def clean_plus(a, b, factor):
    return [clean_dot((p, q), (1.0, factor)) for p, q in zip(a, b)]
`;

const varying = `

def advance(v, product=dot):
    """Moves on one row. A vector holds the measurements, the state, and a smoother's rows, newest first."""
    s, held = v[CHANNELS:CHANNELS + STATES], v[CHANNELS + STATES:]
    y, head, newest = ([product(row, s) for row in matrix] for matrix in (H, F, C))
    return y + head + s[len(F) - LINE:STATES - LINE] + (newest + held)[:len(held)]


def gather(causes, first, at):
    """Rotates the causes from the first on, so that only that one moves the entry at."""
    for i in range(first + 1, len(causes)):
        a, b = causes[first], causes[i]
        if b[at]:
            length = math.hypot(a[at], b[at])
            cos, sin = a[at] / length, b[at] / length
            causes[first] = plus([cos * p for p in a], b, sin)
            causes[i] = plus([cos * q for q in b], a, -sin)


def estimates(rows):
    """The truth is the mean plus independent causes: those of the start, and each row's innovations.

    A measurement fixes one cause. The others die away, and the gain is then the steady one.
    """
    width = CHANNELS + STATES + HELD * ESTIMATES
    mean, gains = [0.0] * width, [gain + [0.0] * (width - len(gain)) for gain in GAINS]
    causes, diffuse = ([mean[:CHANNELS] + s + mean[CHANNELS + STATES:] for s in part] for part in (START, DIFFUSE))
    waiting = [[0.0] * ESTIMATES] * -LAG
    # Empty rows after the end bring out the rows that a smoother still holds.
    for t, y in enumerate(y for part in (rows, [[]] * LAG) for y in part):
        mean = advance(mean)
        causes = [advance(cause) for cause in causes if y]
        diffuse = [advance(cause, clean_dot) for cause in diffuse if y]
        for k, value in enumerate(y):
            causes.insert(0, gains[k])
            if math.isnan(value):
                continue
            if any(cause[k] for cause in diffuse):
                fixed = diffuse.pop(max(range(len(diffuse)), key=lambda i: abs(diffuse[i][k])))
                diffuse = [clean_plus(cause, fixed, -cause[k] / fixed[k]) for cause in diffuse]
                causes = [plus(cause, fixed, -cause[k] / fixed[k]) for cause in causes]
            else:
                gather(causes, 0, k)
                fixed = causes.pop(0)
            mean = plus(mean, fixed, (value - mean[k]) / fixed[k])

        # No more causes than states are needed to move the state.
        for i in range(STATES if len(causes) > STATES else 0):
            gather(causes, i, CHANNELS + i)
        causes = [c for c in causes[:STATES] if any(abs(p) > 1e-10 * q + 1e-200 for p, q in zip(c[CHANNELS:], SCALES[0]))]
        if t >= LAG:
            waiting.append(mean[-ESTIMATES:] if HELD else times(C, mean[CHANNELS:]))
            yield waiting.pop(0)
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
    # The weights on diffuse causes, of which nothing at all is known: of the state, then of the held rows.
    diffuse = DIFFUSE
    for row in rows:
        push = times(B, row[CHANNELS:])
        x = [times(zip(*x), F[i]) + root_q[i] for i in range(n)]
        for i in range(n):
            x[i][0] += push[i]
        y = [times(zip(*x), H[k]) + root_r[k] for k in range(CHANNELS)]
        sizes = [overlap(quantity, quantity) for quantity in y]
        work = y + [q + [0.0] * (len(y[0]) - len(q)) for q in x + held]
        diffuse = [[clean_dot(weights, column) for column in zip(*diffuse[:n])] for weights in F] + diffuse[n:]
        diffuse = [[clean_dot(weights, column) for column in zip(*diffuse[:n])] for weights in H] + diffuse

        # Correct: take out of everything what each measurement explains.
        for k in range(CHANNELS):
            pivot = [work[k][0] - row[k]] + work[k][1:]
            size = overlap(pivot, pivot)
            if math.isnan(row[k]):
                continue
            if any(diffuse[k]):
                j = max(range(len(diffuse[k])), key=lambda j: abs(diffuse[k][j]))
                shares = [-weights[j] / diffuse[k][j] for weights in diffuse]
                work = [plus(q, pivot, share) for q, share in zip(work, shares)]
                diffuse = [clean_plus(weights, diffuse[k], share) for weights, share in zip(diffuse, shares)]
            elif size > 1e-28 * sizes[k]:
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
        diffuse = diffuse[CHANNELS:] + diffuse[CHANNELS:CHANNELS + n]

        if len(held) > n * LAG:
            forecasts = [plus(times(F, mean), push) for mean in forecasts] + [[q[0] for q in held[:n]]]
            held, diffuse = held[n:], diffuse[:n] + diffuse[2 * n:]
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
  diffuse,
  steady,
  varying,
  kalman,
  main,
};
