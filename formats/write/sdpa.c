#include "formats/write/sdpa.h"

#include "base/number.h"
#include "driver/pipeline.h"
#include "solve/record.h"

#include <math.h>

/* The last block is diagonal: one linear inequality on each of its rows. With no stream, the rows
 * are only counted. */
typedef struct {
    FILE *stream;
    int32_t block;
    int64_t row;
} Linear;

/* The constant's matrix F_0 is subtracted, so its sign is turned. */
static void write_entry(FILE *stream, int32_t moment, int32_t block, int64_t i, int64_t j,
                        double value) {
    if (stream && moment != MOMENT_ZERO && value != 0)
        fprintf(stream, "%d %d %lld %lld %s\n", moment, block, (long long)i, (long long)j,
                number_format(moment == MOMENT_ONE ? -value : value).text);
}

static void add_term(const Linear *linear, int32_t moment, double coefficient) {
    write_entry(linear->stream, moment, linear->block, linear->row, linear->row, coefficient);
}

static void write_forest(Linear *linear, const Forest *forest) {
    for (int32_t m = 1; m < forest->count; m++) {
        linear->row++;
        add_term(linear, forest->parent[m], 1);
        add_term(linear, m, -1);
        const bool is_leaf = m + 1 == forest->count || forest->parent[m + 1] != m;
        if (is_leaf) {
            linear->row++;
            add_term(linear, m, 1);
        }
    }
}

/* An equality is two inequalities. */
static void write_rows(Linear *linear, const Rows *rows) {
    for (int32_t row = 0; row < rows_count(rows); row++) {
        const List moments = lists_get(&rows->moments, row);
        for (int sign = 1; sign >= (rows->rows[row].is_equality ? -1 : 1); sign -= 2) {
            linear->row++;
            for (int32_t k = 0; k < moments.count; k++)
                add_term(linear, moments.items[k], sign * row_coefficients(rows, row)[k]);
        }
    }
}

/* Z e = 0 for each null vector e, as rows. */
static bool list_faces(const Relaxation *relaxation, Rows *rows, Error *error) {
    MonomialTable seen = {0}; /* pairs of a constraint and a moment */
    bool ok = true;
    for (int32_t b = 0; ok && b < relaxation->block_count; b++) {
        const Block *block = &relaxation->blocks[b];
        for (int32_t k = 0; ok && k < block->face.count; k++) {
            const NullVector *vector = &block->face.vectors[k];
            Inequality product = inequality_of(CORE_CONSTRAINT, vector->constraint);
            for (int32_t j = 0; ok && j < block->order; j++) {
                product.times = block_entry(block, vector->times, j);
                const int32_t known = seen.monomials.count;
                const int32_t pair[2] = {product.index, product.times};
                ok = monomial_table_add(&seen, (List){pair, 2}, error) >= 0;
                if (ok && product.times != MOMENT_ZERO && seen.monomials.count > known)
                    ok = rows_add(rows, &relaxation->moments, product, (List){0}, CUT_NONE, error);
            }
        }
    }
    monomial_table_free(&seen);
    return ok;
}

/* Returns the number of rows. */
static int64_t write_linear(const Relaxation *relaxation, const Rows *faces, FILE *stream) {
    Linear linear = {stream, relaxation->block_count + 1, 1};
    add_term(&linear, moment_count(relaxation), 1);
    add_term(&linear, MOMENT_ONE, -relaxation->constant.value);
    write_forest(&linear, &relaxation->moments.forest);
    write_rows(&linear, &relaxation->rows);
    write_rows(&linear, faces);
    return linear.row;
}

static void write_header(const Relaxation *relaxation, int64_t linear_rows, FILE *stream) {
    fprintf(stream, "* The DNN relaxation of order %d, by bbcpop. Its optimal value is LBv.\n",
            relaxation->order);
    fprintf(stream, "%d\n%d\n", moment_count(relaxation), relaxation->block_count + 1);
    for (int32_t k = 0; k < relaxation->block_count; k++)
        fprintf(stream, "%d ", relaxation->blocks[k].order);
    fprintf(stream, "%lld\n", -(long long)linear_rows);
    for (int32_t m = 1; m < moment_count(relaxation); m++)
        fprintf(stream, "%s ",
                number_format(ldexp(relaxation->cost[m], relaxation->exponent)).text);
    fputs("1\n", stream);
}

static void write_blocks(const Relaxation *relaxation, FILE *stream) {
    for (int32_t k = 0; k < relaxation->block_count; k++) {
        const Block *block = &relaxation->blocks[k];
        for (int32_t i = 0; i < block->order; i++)
            for (int32_t j = i; j < block->order; j++)
                write_entry(stream, block_entry(block, i, j), k + 1, i + 1, j + 1, 1);
    }
}

/* The first point guides the forest, so this searches as a solve does. */
static bool write_relaxation(Record *record, FILE *stream, Error *error) {
    const UnitRequest request = record_request(record, record->settings);
    UnitResult unused;
    Pipeline pipeline = pipeline_start(&request, &unused);
    const Relaxation *relaxation = &pipeline.relaxation;
    Rows faces = {0};
    pipeline.needs_forest = true;
    const bool ok = pipeline_relax(&pipeline, error) && list_faces(relaxation, &faces, error);
    if (ok) {
        write_header(relaxation, write_linear(relaxation, &faces, NULL), stream);
        write_blocks(relaxation, stream);
        write_linear(relaxation, &faces, stream);
    }
    rows_free(&faces);
    pipeline_free(&pipeline);
    return ok;
}

bool write_sdpa(const Problem *problem, const Settings *settings, FILE *stream, Error *error) {
    Result unused = result_start(settings);
    Reduction reduction;
    Record record = {0};
    const bool ok =
        reduce_problem(problem, &settings->deadline, &reduction, error) &&
        (!reduction.unit.is_infeasible ||
         FAIL(error, ERROR_INPUT, "the problem is infeasible, so it has no relaxation to write")) &&
        record_create(&record, problem, &reduction, settings, &unused, error) &&
        write_relaxation(&record, stream, error);
    record_free(&record);
    reduction_free(&reduction);
    return ok;
}
