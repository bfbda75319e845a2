#include "cone/tracker.h"

#include <math.h>

/* On a smaller face, what tracking saves is lost in further iterations. */
enum { SMALLEST_TRACKED = 192 };

/* A multiple of every kernel's lanes; and about what the guards and the far panel add to the rank.
 */
enum { COLUMN_STEP = 16, EXTRA_COLUMNS = 32 };

/* A method's first steps move too far to be tracked. */
enum { FIRST_WAIT = 8 };

/* Projections between reviews, which double while all is well. */
enum { SHORTEST_PERIOD = 16, LONGEST_PERIOD = 128 };

/* The error of tracking is mostly a lag, which vanishes as the iterates settle. ADMM is slowed
 * little while it is within this multiple of the accuracy, which is a few times the residual. */
static const double LEEWAY = 100;

/* After a jump the filter can blow up one term of the sum, which would throw ADMM far back. A
 * projection is redone in full if a term is too large by this multiple of the accuracy. */
static const double MOST_STRETCH = 5;

/* A filter of degree d tells eigenvalues from 0 down to about its interval over d^2. Small ones
 * that it misses hardly show in the error, yet they can keep ADMM from converging. So a wider
 * spread than this needs a higher degree. */
static const double EASY_SPREAD = 15;

/* A review compares this many entries. Under this share of the allowed error, the degree falls. */
enum { SAMPLES = 2003 };
static const double AMPLE_ACCURACY = 0.2;

/* Each failure younger than this makes the wait for the next try four times as long. */
enum { USEFUL_AGE = 4 * SHORTEST_PERIOD, LONGEST_GAP = 1000 };

/* As shares of a full projection's work: the most that a tracked one may take, and how much of it
 * is worth a higher degree. */
static const double MOST_SHARE = 0.65;
static const double THRIFTY_SHARE = 0.3;
enum { THRIFTY_DEGREE = 3, HIGHEST_DEGREE = 6 };

/* Work is in operations of a matrix product, fitted to the kernels' times. */
static double full_work(double n, double rank) {
    return n * n * (3.5 * n + 8 * rank + 600);
}

static double tracked_work(const Face *face, double rank, int32_t degree) {
    const double n = face->order, normals = face->count, k = rank + EXTRA_COLUMNS;
    return degree * n * k * (2 * n + 4 * normals) + n * n * (rank + 4 * normals + 100) +
           4 * n * k * k + full_work(k, k);
}

/* 0 if tracking would not pay. */
static int32_t affordable_degree(const Tracker *tracker, const Face *face) {
    const Eigenspace *eigenspace = &tracker->eigenspace;
    const double needed = fmin(ceil(sqrt(eigenspace->spread / EASY_SPREAD)), HIGHEST_DEGREE + 1);
    int32_t degree = (int32_t)fmax(tracker->least_degree, needed);
    const int32_t rank = eigenspace->side.rank;
    const double full = full_work(face->order, rank);
    if (rank + EXTRA_COLUMNS > eigenspace->capacity || degree > HIGHEST_DEGREE ||
        tracked_work(face, rank, degree) > MOST_SHARE * full)
        return 0;
    while (degree < THRIFTY_DEGREE && tracked_work(face, rank, degree + 1) <= THRIFTY_SHARE * full)
        degree++;
    return degree;
}

static int32_t capacity_of(const Bundle *shape, Kernel kernel) {
    const bool is_tracked = kernel != KERNEL_LAPACK && shape->stride == 1 &&
                            shape->order - shape->normal_count >= SMALLEST_TRACKED;
    return is_tracked ? (shape->order - shape->normal_count) / 2 / COLUMN_STEP * COLUMN_STEP : 0;
}

size_t tracker_bytes(const Bundle *shape, Kernel kernel) {
    const int32_t capacity = capacity_of(shape, kernel);
    return capacity == 0 ? 0
                         : kernel_routines(kernel, true)
                               ->eigenspace_bytes(shape->order, shape->normal_count, capacity);
}

size_t tracker_scratch_bytes(const Bundle *shape, Kernel kernel, int threads) {
    const int32_t capacity = capacity_of(shape, kernel);
    return capacity == 0
               ? 0
               : kernel_routines(kernel, true)
                     ->tracked_bytes(shape->order, shape->normal_count, capacity, threads);
}

Tracker tracker_create(const Bundle *shape, Kernel kernel, Arena *arena) {
    Tracker tracker = {
        .eigenspace.capacity = capacity_of(shape, kernel), .wait = FIRST_WAIT, .least_degree = 1};
    if (tracker.eigenspace.capacity > 0)
        tracker.eigenspace.vectors = arena_array(arena, tracker_bytes(shape, kernel), 1);
    return tracker;
}

static void pause_tracking(Tracker *tracker) {
    if (tracker->age >= USEFUL_AGE)
        tracker->gap = 0;
    else if (tracker->gap < LONGEST_GAP)
        tracker->gap = 4 * tracker->gap + 2;
    tracker->wait = tracker->gap + 1;
    tracker->least_degree = 1;
    tracker->eigenspace.spread = 0;
}

/* Projects again from a full decomposition, and sets the degree by the error that this reveals. */
static bool review(Tracker *tracker, const Routines *single, const Face *face,
                   Projection projection, int threads) {
    const size_t length = (size_t)face->order * ((size_t)face->order + 1) / 2;
    double tracked[SAMPLES], squared_error = 0, squared_norm = 0;
    for (size_t k = 0; k < SAMPLES; k++)
        tracked[k] = projection.s[k * length / SAMPLES];
    tracker->eigenspace.columns = 0;
    if (!single->project_tracked(face, projection, threads, &tracker->eigenspace))
        return false;
    for (size_t k = 0; k < SAMPLES; k++)
        squared_error += pow(tracked[k] - projection.s[k * length / SAMPLES], 2);
    for (size_t at = 0; at < length; at++)
        squared_norm += projection.m[at] * projection.m[at];
    const double excess = sqrt(squared_error / squared_norm * (double)length / SAMPLES) /
                          (LEEWAY * projection.accuracy);
    if (excess > 1)
        tracker->least_degree = tracker->eigenspace.degree + 1;
    else if (excess < AMPLE_ACCURACY && tracker->least_degree > 1)
        tracker->least_degree--;
    tracker->period =
        excess > 1 ? SHORTEST_PERIOD : (int32_t)fmin(2 * tracker->period, LONGEST_PERIOD);
    tracker->next_review = tracker->age + tracker->period;
    return true;
}

static bool track(Tracker *tracker, const Routines *single, const Face *face, Projection projection,
                  int threads) {
    if (tracker->age == 0) {
        tracker->eigenspace.columns = 0;
        tracker->next_review = tracker->period = SHORTEST_PERIOD;
    }
    return single->project_tracked(face, projection, threads, &tracker->eigenspace) &&
           (++tracker->age < tracker->next_review ||
            review(tracker, single, face, projection, threads));
}

bool tracker_project(Tracker *tracker, const Routines *single, const Face *face,
                     Projection projection, int threads) {
    Eigenspace *eigenspace = &tracker->eigenspace;
    eigenspace->degree = tracker->wait > 0 ? 0 : affordable_degree(tracker, face);
    eigenspace->most_error = MOST_STRETCH * projection.accuracy;
    if (eigenspace->degree > 0 && track(tracker, single, face, projection, threads))
        return true;
    if (eigenspace->degree > 0 || tracker->age > 0)
        pause_tracking(tracker);
    tracker->wait -= tracker->wait > 0;
    tracker->age = 0;
    return single->project_block(face, projection, threads, &eigenspace->side);
}
