#include "base/threads/long_loop.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { LENGTH = 200003 };

typedef struct {
    atomic_int signal;
    int32_t stop_at;
    uint8_t visits[LENGTH];
} Record;

static void visit(void *context, int32_t index) {
    Record *record = context;
    record->visits[index]++;
    if (index == record->stop_at)
        record->signal = 1;
}

static void each_step_is_taken_once(void **state) {
    (void)state;
    const int32_t ends[] = {0, 3, 4, 4099, LENGTH};
    for (int threads = 0; threads <= 3; threads++) {
        for (size_t k = 0; k < sizeof ends / sizeof *ends; k++) {
            Record *record = test_calloc(1, sizeof *record);
            assert_true(long_loop_run((LongLoop){3, ends[k], visit, record}, threads,
                                      &(Deadline){0}, &(Error){0}));
            for (int32_t index = 0; index < LENGTH; index++)
                assert_int_equal(record->visits[index], index >= 3 && index < ends[k]);
            test_free(record);
        }
    }
}

static void a_signal_stops_it_with_an_error(void **state) {
    (void)state;
    Record *record = test_calloc(1, sizeof *record);
    record->stop_at = 5000;
    Error error;
    assert_false(long_loop_run((LongLoop){0, LENGTH, visit, record}, 1,
                               &(Deadline){.signal = &record->signal}, &error));
    assert_int_equal(error.kind, ERROR_STOPPED);
    assert_int_equal(record->visits[LENGTH / 2], 0);
    test_free(record);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_step_is_taken_once),
        cmocka_unit_test(a_signal_stops_it_with_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
