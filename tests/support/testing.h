/* cmocka under MPI, and assertions on statuses and real numbers. */
#ifndef DC_TESTING_H
#define DC_TESTING_H

#include <divcurl/base.h>

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

void check_status(dc_status status, const char *words, const char *file, int line);
void check_between(double value, double low, double high, const char *file, int line);

#define assert_ok(call) check_status(call, NULL, __FILE__, __LINE__)
/* The call fails, with `words` in its message. */
#define assert_fails(call, words) check_status(call, words, __FILE__, __LINE__)
#define assert_between(value, low, high) check_between(value, low, high, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                    \
    assert_between(value, (expected) - (tolerance), (expected) + (tolerance))

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Defines main from a list of cmocka_unit_test(name). */
#define RUN_TESTS(...)                                                                             \
    int main(int argc, char **argv) {                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        MPI_Init(&argc, &argv);                                                                    \
        const int failures = cmocka_run_group_tests(tests, NULL, NULL);                            \
        MPI_Finalize();                                                                            \
        return failures != 0;                                                                      \
    }

#endif
