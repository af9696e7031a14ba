#include <locale.h>
#include <stdlib.h>

#include "unit/support.h"

/* Only so that a hang ends; no test is timed. */
enum { TIMEOUT_SECONDS = 300 };

int main(void)
{
    TCase *(*const CASES[])(void) = {
        base_tests,  text_tests,       list_tests,     tokenizer_tests,  truth_tests,
        cell_tests,  metric_tests,     sameness_tests, habit_tests,      diagnosis_tests,
        chain_tests, comparison_tests, viewer_tests,   background_tests, index_file_tests};
    Suite *suite = suite_create("btftop");
    setlocale(LC_CTYPE, "C.UTF-8");
    /* The user's own themes must not take part. */
    setenv("XDG_CONFIG_HOME", "/nonexistent", 1);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        TCase *tests = CASES[i]();
        tcase_set_timeout(tests, TIMEOUT_SECONDS);
        suite_add_tcase(suite, tests);
    }
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed > 0;
}
