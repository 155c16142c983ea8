import type { Dialect } from "./program.ts";

const helpers = `
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

static double dot(const double *a, const double *b, int size) {
    double sum = 0;
    for (int i = 0; i < size; i++) sum += a[i] * b[i];
    return sum;
}

static void add(double *sum, double factor, const double *terms, int size) {
    for (int i = 0; i < size; i++) sum[i] += factor * terms[i];
}

static void emit(const double *estimate) {
    for (int i = 0; i < ESTIMATES; i++) printf("%.17g%c", estimate[i], i + 1 < ESTIMATES ? ',' : '\\n');
}
`;

const diffuse = `
// Exactly zero where the terms cancel. Whether the data fix a diffuse state turns on such zeros.
static double clean_dot(const double *a, const double *b, int size) {
    double sum = dot(a, b, size), terms = 0;
    for (int i = 0; i < size; i++) terms += fabs(a[i] * b[i]);
    return fabs(sum) > 1e-10 * terms ? sum : 0;
}

static void clean_add(double *sum, double factor, const double *terms, int size) {
    for (int i = 0; i < size; i++) sum[i] = clean_dot((double[]){sum[i], terms[i]}, (double[]){1, factor}, 2);
}
`;

const varying = `
// The truth is the mean plus independent causes: those of the start, and each row's innovations.
// A measurement fixes one cause. The others die away, and the gain is then the steady one.
// Each vector holds the measurements, the state, and a smoother's rows, newest first.
enum { WIDTH = CHANNELS + STATES + HELD * ESTIMATES, AHEAD = LAG < 0 ? -LAG : 0 };
static double mean[WIDTH], causes[COUNT(START) + STATES + CHANNELS][WIDTH], diffuse[COUNT(DIFFUSE)][WIDTH];
static int count = COUNT(START), unfixed = COUNT(DIFFUSE), started, taken;

static void advance(double *v, double (*product)(const double *, const double *, int)) {
    double s[STATES], *held = v + CHANNELS + STATES;
    memcpy(s, v + CHANNELS, sizeof s);
    for (int i = 0; i < CHANNELS; i++) v[i] = product(H[i], s, STATES);
    for (int i = 0; i < STATES; i++) v[CHANNELS + i] = i < COUNT(F) ? product(F[i], s, STATES) : s[i - LINE];
    for (int i = HELD * ESTIMATES - 1; i >= 0; i--) held[i] = i < ESTIMATES ? product(C[i], s, STATES) : held[i - ESTIMATES];
}

// Rotates the causes from first to last, so that only the one called into moves the entry at.
static void gather(int first, int last, int into, int at) {
    for (int i = first; i <= last; i++) {
        double *a = causes[into], *b = causes[i];
        if (i == into || b[at] == 0) continue;
        double length = hypot(a[at], b[at]), cosine = a[at] / length, sine = b[at] / length;
        for (int j = 0; j < WIDTH; j++) {
            double rotated = cosine * a[j] + sine * b[j];
            b[j] = cosine * b[j] - sine * a[j];
            a[j] = rotated;
        }
    }
}

static void measure(int k, double value) {
    int j = 0;
    for (int i = 0; i < unfixed; i++) j = fabs(diffuse[i][k]) > fabs(diffuse[j][k]) ? i : j;
    int is_diffuse = unfixed > 0 && diffuse[j][k] != 0;
    if (!is_diffuse) gather(0, count - 1, count - 1, k);
    const double *fixed = is_diffuse ? diffuse[j] : causes[--count];
    add(mean, (value - mean[k]) / fixed[k], fixed, WIDTH);
    if (!is_diffuse) return;
    for (int i = 0; i < count; i++) add(causes[i], -causes[i][k] / fixed[k], fixed, WIDTH);
    for (int i = 0; i < unfixed; i++) {
        if (i != j) clean_add(diffuse[i], -diffuse[i][k] / fixed[k], fixed, WIDTH);
    }
    memmove(diffuse + j, diffuse + j + 1, (--unfixed - j) * sizeof *diffuse);
}

static void release(void) {
    static double waiting[AHEAD + 1][ESTIMATES];
    for (int i = 0; i < ESTIMATES; i++) {
        waiting[AHEAD][i] = HELD ? mean[WIDTH - ESTIMATES + i] : dot(C[i], mean + CHANNELS, STATES);
    }
    if (taken < LAG) taken++;
    else emit(waiting[0]);
    memmove(waiting, waiting + 1, sizeof waiting - sizeof *waiting);
}

static void step(const double *y) {
    for (int i = 0; !started && i < count; i++) memcpy(causes[i] + CHANNELS, START[i], sizeof *START);
    for (int i = 0; !started && i < unfixed; i++) memcpy(diffuse[i] + CHANNELS, DIFFUSE[i], sizeof *DIFFUSE);
    started = 1;
    advance(mean, dot);
    for (int i = 0; i < count; i++) advance(causes[i], dot);
    for (int i = 0; i < unfixed; i++) advance(diffuse[i], clean_dot);
    for (int k = 0; k < CHANNELS; k++) {
        memset(causes[count], 0, sizeof *causes);
        memcpy(causes[count++], GAINS[k], sizeof *GAINS);
        if (!isnan(y[k])) measure(k, y[k]);
    }

    // No more causes than states are needed to move the state.
    for (int i = 0; count > STATES && i < STATES; i++) gather(i, count - 1, i, CHANNELS + i);
    if (count > STATES) count = STATES;
    for (int i = count - 1; i >= 0; i--) {
        int is_alive = 0;
        for (int j = 0; j < STATES; j++) is_alive |= fabs(causes[i][CHANNELS + j]) > 1e-10 * SCALES[0][j] + 1e-200;
        if (!is_alive) memmove(causes[i], causes[--count], sizeof *causes);
    }
    release();
}

// Rows after the end bring out those that a smoother still holds.
static void finish(void) {
    for (int i = 0; i < LAG; i++) {
        advance(mean, dot);
        release();
    }
}
`;

const steady = `
// Fills the gaps in an innovation with what the measured channels suggest.
static void bridge(double *e) {
    double covariance[CHANNELS][CHANNELS], expected[CHANNELS] = {0}, pivot[CHANNELS];
    memcpy(covariance, QE, sizeof covariance);
    for (int k = 0; k < CHANNELS; k++) {
        memcpy(pivot, covariance[k], sizeof pivot);
        if (isnan(e[k]) || pivot[k] <= 1e-12 * QE[k][k]) continue;
        add(expected, (e[k] - expected[k]) / pivot[k], pivot, CHANNELS);
        for (int i = 0; i < CHANNELS; i++) add(covariance[i], -pivot[i] / pivot[k], pivot, CHANNELS);
    }
    for (int i = 0; i < CHANNELS; i++) e[i] = isnan(e[i]) ? expected[i] : e[i];
}

// e = y - H s, then s = F s + M(e), and the estimate is C s + W(e).
static void step(const double *y) {
    enum { BACK = M_BACK > W_BACK ? M_BACK : W_BACK };
    static double s[STATES], history[(BACK + 1) * CHANNELS], outputs[WAIT + 1][ESTIMATES];
    static int awake, taken;
    double next[STATES], *e = history + BACK * CHANNELS;
    memmove(history, history + CHANNELS, BACK * CHANNELS * sizeof *e);
    if (!awake) {
        int far = 0;
        for (int i = 0; i < CHANNELS; i++) {
            e[i] = y[i];
            awake |= !isnan(y[i]);
            far |= fabs(y[i]) > START_BEYOND * sqrt(QE[i][i]);
        }
        bridge(e);
        for (int i = 0; far && i < STATES; i++) s[i] = dot(START[i], e, CHANNELS);
        for (int i = 0; LAG >= 0 && i < ESTIMATES; i++) outputs[WAIT][i] = dot(C[i], s, STATES);
    }
    for (int i = 0; i < CHANNELS; i++) e[i] = y[i] - dot(H[i], s, STATES);
    bridge(e);
    for (int i = 0; i < STATES; i++) next[i] = dot(F[i], s, STATES) + dot(M[i], e - M_BACK * CHANNELS, COUNT(*M));
    memcpy(s, next, sizeof s);
    memmove(outputs, outputs + 1, sizeof outputs - sizeof *outputs);
    for (int i = 0; i < ESTIMATES; i++) outputs[WAIT][i] = dot(C[i], s, STATES);
    for (int i = 0; i < ESTIMATES; i++) next[i] = outputs[0][i] + dot(W[i], e - W_BACK * CHANNELS, COUNT(*W));
    if (taken < LAG) taken++;
    else emit(next);
}

// Gaps after the end bring out the rows that a smoother still holds.
static void finish(void) {
    double gap[CHANNELS];
    for (int i = 0; i < CHANNELS; i++) gap[i] = NAN;
    for (int i = 0; i < LAG; i++) step(gap);
}
`;

const kalman = `
// A square-root Kalman filter. A quantity is its mean, then its weights on unit noises.
enum { N = ESTIMATES, WIDTH = 1 + 2 * N + CHANNELS, AHEAD = LAG < 0 ? -LAG : 0, BEHIND = LAG > 0 ? LAG : 0 };
// The measurements, the state, and the states of the rows that a smoother holds.
static double work[CHANNELS + N * (BEHIND + 2)][WIDTH], (*const x)[WIDTH] = work + CHANNELS;
static double forecasts[AHEAD + 1][N], root_q[N][WIDTH], root_r[CHANNELS][WIDTH];
// The same quantities' weights on diffuse causes, of which nothing at all is known.
static double diffuse[COUNT(work)][COUNT(*DIFFUSE)];
static int started, held;

static double overlap(const double *a, const double *b) { return dot(a + 1, b + 1, WIDTH - 1); }

static void root(int size, const double covariance[size][size], double (*lower)[WIDTH], int from) {
    for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
            double rest = covariance[i][j] - overlap(lower[i], lower[j]), pivot = lower[j][from + j];
            if (j < i && pivot > 0) lower[i][from + j] = rest / pivot;
            if (j == i && rest > 1e-14 * covariance[i][i]) lower[i][from + i] = sqrt(rest);
        }
    }
}

static void release(void) {
    for (int i = 0; i < N; i++) forecasts[AHEAD][i] = x[N + i][0];
    emit(forecasts[0]);
    memmove(forecasts, forecasts + 1, sizeof forecasts - sizeof *forecasts);
    memmove(x + N, x + 2 * N, --held * N * sizeof *x);
    memmove(diffuse + CHANNELS + N, diffuse + CHANNELS + 2 * N, held * N * sizeof *diffuse);
}

static void move_diffuse(void) {
    double column[N], moved[N];
    for (int j = 0; j < COUNT(*diffuse); j++) {
        for (int i = 0; i < N; i++) column[i] = diffuse[CHANNELS + i][j];
        for (int i = 0; i < N; i++) diffuse[CHANNELS + i][j] = moved[i] = clean_dot(F[i], column, N);
        for (int k = 0; k < CHANNELS; k++) diffuse[k][j] = clean_dot(H[k], moved, N);
    }
}

// If a diffuse cause moves channel k, solves its measurement for that cause in the first quantities.
static int fix_diffuse(int k, const double *pivot, int quantities) {
    double seen[COUNT(*diffuse)];
    int j = 0;
    memcpy(seen, diffuse[k], sizeof seen);
    for (int i = 0; i < COUNT(seen); i++) j = fabs(seen[i]) > fabs(seen[j]) ? i : j;
    for (int i = 0; seen[j] != 0 && i < quantities; i++) {
        double share = -diffuse[i][j] / seen[j];
        add(work[i], share, pivot, WIDTH);
        clean_add(diffuse[i], share, seen, COUNT(seen));
    }
    return seen[j] != 0;
}

static void step(const double *row) {
    static double next[N][WIDTH];
    double push[N], sizes[CHANNELS], pivot[WIDTH];
    if (!started) {
        started = 1;
        root(N, P0, x, 1);
        root(N, Q, root_q, 1 + N);
        root(CHANNELS, R, root_r, 1 + 2 * N);
        for (int i = 0; i < N; i++) x[i][0] = X0[0][i];
        for (int a = 0; a <= AHEAD; a++) memcpy(forecasts[a], X0, sizeof X0);
        memcpy(diffuse + CHANNELS, DIFFUSE, sizeof DIFFUSE);
    }
    move_diffuse();
    memcpy(next, root_q, sizeof next);
    for (int i = 0; i < N; i++) {
        next[i][0] = push[i] = dot(B[i], row + CHANNELS, INPUTS);
        for (int j = 0; j < N; j++) add(next[i], F[i][j], x[j], WIDTH);
    }
    memcpy(x, next, sizeof next);
    for (int a = 0; a <= AHEAD; a++) {
        memcpy(pivot, forecasts[a], sizeof *forecasts);
        for (int i = 0; i < N; i++) forecasts[a][i] = dot(F[i], pivot, N) + push[i];
    }
    memcpy(work, root_r, sizeof root_r);
    for (int k = 0; k < CHANNELS; k++) {
        for (int j = 0; j < N; j++) add(work[k], H[k][j], x[j], WIDTH);
        sizes[k] = overlap(work[k], work[k]);
    }

    // Correct: take out of everything what each measurement explains.
    int states = N * (held + 1);
    for (int k = 0; k < CHANNELS; k++) {
        memcpy(pivot, work[k], sizeof pivot);
        pivot[0] -= row[k];
        double size = overlap(pivot, pivot);
        if (isnan(row[k]) || fix_diffuse(k, pivot, CHANNELS + states) || size <= 1e-28 * sizes[k]) continue;
        for (int i = 0; i < CHANNELS + states; i++) add(work[i], -overlap(work[i], pivot) / size, pivot, WIDTH);
    }

    // Gram-Schmidt brings the noises back to one for each state. Their directions are in next.
    memset(next, 0, sizeof next);
    for (int i = 0; i < states; i++) {
        double kept[WIDTH] = {x[i][0]};
        for (int j = 0; j < N && j <= i; j++) {
            double length = j == i ? sqrt(overlap(x[i], x[i])) : 0;
            if (length > 0) add(next[j], 1 / length, x[i], WIDTH);
            kept[1 + j] = overlap(x[i], next[j]);
            add(x[i], -kept[1 + j], next[j], WIDTH);
        }
        memcpy(x[i], kept, sizeof kept);
    }
    memcpy(x + states, x, sizeof next);
    memcpy(diffuse + CHANNELS + states, diffuse + CHANNELS, sizeof DIFFUSE);
    if (++held > LAG) release();
}

static void finish(void) {
    while (held > 0) release();
}
`;

const main = `
// 1 for a good row, 0 for a line with text in it, and -1 for any other.
static int parse(char *line, double *row) {
    int verdict = 1, count = 0;
    for (char *end; ; line = end + 1, count++) {
        double value = strtod(line, &end);
        if (end == line) value = NAN;
        end += strspn(end, " \\t\\r\\n");
        if (*end && *end != ',') return 0;
        if (count >= CHANNELS + INPUTS || isinf(value) || (count >= CHANNELS && isnan(value))) verdict = -1;
        else row[count] = value;
        if (!*end) return count + 1 == CHANNELS + INPUTS ? verdict : -1;
    }
}

int main(void) {
    static char line[1 << 16];
    double row[CHANNELS + INPUTS];
    for (int i = 1; i <= ESTIMATES; i++) printf("x%d%c", i, i < ESTIMATES ? ',' : '\\n');
    for (long number = 1; fgets(line, sizeof line, stdin); number++) {
        int verdict = parse(strncmp(line, "\\xEF\\xBB\\xBF", 3) ? line : line + 3, row);
        if (verdict == 0 && number == 1) continue;  // a header
        if (verdict != 1) {
            fprintf(stderr, "line %ld: expected %d number(s)\\n", number, CHANNELS + INPUTS);
            return 1;
        }
        step(row);
    }
    finish();
    return 0;
}
`;

export const C: Dialect = {
  fileName: "estimator.c",
  command: "cc -O2 estimator.c -o estimator -lm && ./estimator < data.csv",
  comment: "//",
  imports: ["math", "stdio", "stdlib", "string"].map((name) => `#include <${name}.h>`).join("\n"),
  integer: (name, value) => `#define ${name} ${value < 0 ? `(${value})` : value}`,
  matrix: (name, rows) => {
    const lines = rows.map((row) => `    {${row.join(", ")}},\n`);
    return `static const double ${name}[${rows.length}][${rows[0]?.length}] = {\n${lines.join("")}};`;
  },
  helpers,
  diffuse,
  steady,
  varying,
  kalman,
  main,
};
