#include "cli/resources.h"

#include "base/threads/placement.h"
#include "system/heap.h"
#include "system/machine.h"
#include "system/ranks.h"
#include "system/signals.h"

#include <cblas.h>
#include <malloc.h>
#include <math.h>
#include <pthread.h>
#include <unistd.h>

/* OpenBLAS exports these but leaves them out of its headers. */
void *blas_memory_alloc(int unused);
void blas_memory_free(void *buffer);

/* Debian's OpenBLAS has buffers for this many calls at once. */
enum { MOST_THREADS = 128 };

static const double MIB = 1 << 20;

/* Each thread that calls OpenBLAS maps one buffer, of which it touches little. Where the mapping
 * fails, OpenBLAS tries again for ever. */
static const double BLAS_BUFFER = (128 << 20) + (64 << 10);

/* Address space for the stack, the allocator's slack and the report. */
static const double HEADROOM = 4 << 20;

static int smaller(int a, int b) {
    return a < b ? a : b;
}

static double thread_stack_bytes(void) {
    pthread_attr_t attributes;
    size_t size = 0;
    pthread_attr_init(&attributes);
    pthread_attr_getstacksize(&attributes, &size);
    pthread_attr_destroy(&attributes);
    return (double)size;
}

/* OpenBLAS keeps a buffer once it has it, and reuses it. */
static void claim_blas_buffers(int count) {
    void *buffers[MOST_THREADS];
    for (int i = 0; i < count; i++)
        buffers[i] = blas_memory_alloc(0);
    for (int i = 0; i < count; i++)
        blas_memory_free(buffers[i]);
}

/* Threads after the first may take up to half of the address space that the first leaves. */
static int threads_that_fit(double space) {
    const double more = (space - BLAS_BUFFER) / 2 / (BLAS_BUFFER + thread_stack_bytes());
    return (int)fmin(MOST_THREADS, 1 + fmax(0, more));
}

/* A launcher may bind several ranks to the same cores, or to none. */
static int default_threads(void) {
    const long share = sysconf(_SC_NPROCESSORS_ONLN) / ranks_get().local_count;
    return smaller(machine_threads(""), share > 1 ? (int)share : 1);
}

/* Ranks work on one file at a time. */
static void share_threads(const Options *options, int most, Resources *resources) {
    const bool is_batch = options->file_count > 0 && ranks_get().count == 1;
    const int jobs = smaller(options->jobs, is_batch ? options->file_count : 1);
    int threads = options->threads ? options->threads : default_threads();
    if (!options->threads && threads < jobs)
        threads = jobs;
    threads = smaller(threads, most);
    resources->jobs = smaller(jobs, threads);
    resources->threads = threads / resources->jobs;
}

static size_t to_size(double bytes) {
    return bytes < (double)(SIZE_MAX / 2) ? (size_t)fmax(0, bytes) : SIZE_MAX;
}

static bool uses_blas(const Options *options) {
    return options->command == COMMAND_SOLVE || options->command == COMMAND_INFO ||
           (options->command == COMMAND_CONVERT && options->target == TARGET_SDPA);
}

/* Returns what is left of the address space. */
static double claim_space(Resources *resources, double space) {
    if (space < BLAS_BUFFER) {
        resources->missing_space = BLAS_BUFFER - space;
        return 0;
    }
    const int threads = resources->jobs * resources->threads;
    mallopt(M_ARENA_MAX, 1); /* else each thread's heap reserves 64 MiB */
    claim_blas_buffers(threads);
    return space - threads * BLAS_BUFFER - (threads - 1) * thread_stack_bytes();
}

Resources resources_share(const Options *options) {
    openblas_set_num_threads(1);
    Resources resources = {0};
    double space = machine_address_space("") - HEADROOM;
    share_threads(options, threads_that_fit(space), &resources);
    if (uses_blas(options) && isfinite(space))
        space = claim_space(&resources, space);
    else if (options->command == COMMAND_SOLVE && options->file_count <= 1)
        heap_use_huge_pages(); /* a batch reuses its pages anyway */
    const double space_each = space / resources.jobs;
    const double memory_each =
        fmin(machine_memory("") / ranks_get().local_count / resources.jobs, space_each);
    const double asked = options->memory_limit;
    resources.solve_memory = to_size(asked > 0 ? fmin(asked, space_each) : memory_each);
    resources.file_memory = to_size(fmax(asked, memory_each));
    return resources;
}

bool resources_suffice(const Resources *resources, Error *error) {
    return resources->missing_space == 0 ||
           FAIL(error, ERROR_MEMORY,
                "the memory limit of ulimit is too low: OpenBLAS needs %.0f MiB of address space, "
                "so raise the limit by more than %.0f MiB",
                BLAS_BUFFER / MIB, ceil(resources->missing_space / MIB));
}

void resources_start_team(const Resources *resources) {
    placement_release(resources->threads, resources->jobs > 1 ? resources->threads : 1);
    if (isinf(machine_address_space("")))
        return;
#pragma omp parallel num_threads(resources->threads)
    {
#pragma omp barrier
    }
}

Settings resources_settings(const Resources *resources, const Options *options) {
    Settings settings = options->settings;
    settings.threads = resources->threads;
    settings.memory_limit = resources->solve_memory;
    settings.deadline = signals_deadline(options->time_limit);
    return settings;
}
