/* Work that must not hold up a key. Nothing is timed: the work is held at a gate instead. */
#include <semaphore.h>

#include "query/jobs/blame.h"
#include "unit/viewer_support.h"

enum { MANY = 30000 };

static sem_t arrived, gate;
static atomic_bool stalls_file, stalls_blame;
static atomic_int computed;

/* The linker sends the library's calls here. */
/* NOLINTBEGIN(bugprone-reserved-identifier) */
SourceChange __real_source_compare(const char *path, const SourceStamp *stamp);
SourceChange __wrap_source_compare(const char *path, const SourceStamp *stamp);
bool __real_blame_job(const Trace *trace, const Job *job, Blame *blame, Progress *progress);
bool __wrap_blame_job(const Trace *trace, const Job *job, Blame *blame, Progress *progress);

SourceChange __wrap_source_compare(const char *path, const SourceStamp *stamp)
{
    if (atomic_exchange(&stalls_file, false)) {
        sem_post(&arrived);
        sem_wait(&gate);
    }
    return __real_source_compare(path, stamp);
}

/* A try within the frame has a budget, and is let through. */
bool __wrap_blame_job(const Trace *trace, const Job *job, Blame *blame, Progress *progress)
{
    if (progress != NULL && progress->budget == 0 && atomic_exchange(&stalls_blame, false))
        sem_wait(&gate);
    return __real_blame_job(trace, job, blame, progress);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void close_gate(void)
{
    sem_init(&arrived, 0, 0);
    sem_init(&gate, 0, 0);
    computed = 0;
}

static bool is_same_number(const void *earlier, UNUSED const void *answer, const void *question)
{
    return memcmp(earlier, question, sizeof(int)) == 0;
}

static bool square_at_the_gate(UNUSED const Trace *trace, const void *question, void *answer,
                               Progress *progress)
{
    const int *number = question;
    int *square = answer;
    if (!progress_step(progress, UINT32_MAX))
        return false;
    sem_post(&arrived);
    sem_wait(&gate);
    computed++;
    *square = *number * *number;
    return true;
}

static void clear_nothing(UNUSED void *answer)
{
}

static const Inquiry SQUARE = {sizeof(int),        sizeof(int),   is_same_number,
                               square_at_the_gate, clear_nothing, NULL};

START_TEST(an_answer_is_computed_once_and_asking_never_waits)
{
    Indexed *indexed = support_index(span_of("0,C,0,T,A,0,start\n"), (IndexOptions){0});
    Background *background = background_new(indexed->trace, indexed->indexer);
    background_configure(background, true, false);
    for (int number = 6; number <= 7; number++) {
        ck_assert_ptr_null(background_ask(background, &SQUARE, &number).content);
        sem_wait(&arrived);
        ck_assert(background_ask(background, &SQUARE, &number).is_pending);
        sem_post(&gate);
        while (background_ask(background, &SQUARE, &number).is_pending)
            background_wait(background, &SQUARE, 1000);
        for (int again = 0; again < 3; again++) {
            const int *square = background_ask(background, &SQUARE, &number).content;
            ck_assert_int_eq(*square, number == 6 ? 36 : 49);
        }
    }
    ck_assert_int_eq(computed, 2);
    ck_assert_int_eq(background_timeout_ms(background), -1);
    background_free(background);
    support_close(indexed);
}
END_TEST

/* Slow loses 4 of each 10 time units to Quick. */
static Indexed *index_long_job(void)
{
    Buffer text = {0};
    buffer_add_string(&text, "0,S,0,T,Slow,0,activate\n0,C,0,T,Slow,0,start\n");
    for (int i = 0; i < MANY; i++)
        buffer_printf(&text,
                      "%d,C,0,T,Slow,0,preempt\n%d,C,0,T,Quick,%d,start\n%d,C,0,T,Quick,%d,"
                      "terminate\n%d,C,0,T,Slow,0,resume\n",
                      i * 10 + 2, i * 10 + 2, i, i * 10 + 6, i, i * 10 + 6);
    buffer_printf(&text, "%d,C,0,T,Slow,0,terminate\n", MANY * 10);
    Indexed *indexed = support_index(buffer_span(&text), (IndexOptions){0});
    buffer_free(&text);
    return indexed;
}

START_TEST(a_long_job_is_explained_in_the_background_and_only_once)
{
    Indexed *indexed = index_long_job();
    Settings settings;
    Viewer *viewer = support_open_viewer(indexed, NULL, &settings);
    support_set_host(viewer, NULL);
    support_await(viewer, "Nothing stands out");
    stalls_blame = true;
    support_press(viewer, "W");
    ck_assert(support_shows(viewer, "Explaining the job"));
    sem_post(&gate);
    support_await(viewer, "120 µs");
    for (int i = 0; i < 20; i++) {
        support_press(viewer, i % 5 == 0 ? "w" : "l");
        ck_assert(support_shows(viewer, "120 µs"));
        ck_assert_int_eq(viewer_timeout_ms(viewer), -1);
    }
    support_close_viewer(viewer, indexed, &settings);
}
END_TEST

START_TEST(a_key_typed_ahead_acts_on_the_finished_answer)
{
    Indexed *indexed = index_long_job();
    Settings settings;
    Viewer *viewer = support_open_viewer(indexed, NULL, &settings);
    support_set_host(viewer, NULL);
    support_press(viewer, "3<Enter>c");
    ck_assert(support_shows(viewer, "Followed Quick"));
    support_close_viewer(viewer, indexed, &settings);
}
END_TEST

START_TEST(a_stalled_file_system_holds_up_no_key)
{
    Indexed *indexed =
        support_index(span_of("0,C,0,T,A,0,start\n9,C,0,T,A,0,terminate\n"), (IndexOptions){0});
    Settings settings;
    Viewer *viewer = support_open_viewer(indexed, NULL, &settings);
    stalls_file = true;
    support_press(viewer, "j");
    sem_wait(&arrived);
    support_press(viewer, "jjj");
    ck_assert(support_shows(viewer, "A #0 is running"));
    FILE *file = fopen(indexed->path, "w");
    ck_assert_ptr_nonnull(file);
    fclose(file);
    sem_post(&gate);
    support_await(viewer, "The file was truncated");
    support_close_viewer(viewer, indexed, &settings);
}
END_TEST

/* With one wait that spans all the short users, or with a wait for each. */
START_TEST(naming_holders_takes_a_few_steps_for_each_user)
{
    Buffer text = {0};
    buffer_add_string(&text, "0,C,0,T,W,0,start\n0,Old,0,SEM,L,0,assigned\n");
    for (int i = 0; i < MANY; i++) {
        if (i == 0 || _i == 1)
            buffer_printf(&text, "%d,W,0,SEM,L,0,requestsemaphore\n%d,C,0,T,W,0,poll\n", i * 10,
                          i * 10);
        buffer_printf(&text, "%d,New,%d,SEM,L,0,assigned\n%d,New,%d,SEM,L,0,released\n", i * 10 + 1,
                      i, i * 10 + 4, i);
        if (i == MANY - 1 || _i == 1)
            buffer_printf(&text, "%d,C,0,T,W,0,run\n", i * 10 + 10);
    }
    Indexed *indexed = support_index(buffer_span(&text), (IndexOptions){0});
    Job job = {0};
    Blame blame = {0};
    ck_assert(
        job_load(indexed->trace, support_find(indexed->trace, KIND_TASK, "W"), 0, 0, &job, NULL));
    ck_assert(blame_job(indexed->trace, &job, &blame, &(Progress){.budget = 30 * MANY}));
    ck_assert_uint_eq(blame.count, 2);
    ck_assert_str_eq(trace_name(indexed->trace, blame.items[0].by), "Old");
    ck_assert_int_eq(blame.items[0].time, 7 * MANY);
    ck_assert_int_eq(blame.items[1].time, 3 * MANY);
    job_free(&job);
    VECTOR_FREE(&blame);
    buffer_free(&text);
    support_close(indexed);
}
END_TEST

START_TEST(deadlines_change_while_a_trace_is_open)
{
    Indexed *indexed =
        support_index(span_of("0,S,0,T,A,0,activate\n0,C,0,T,A,0,start\n9,C,0,T,A,0,terminate\n"),
                      (IndexOptions){0});
    Document *document = document_new(indexed->path, indexed->indexer, NULL);
    static const struct {
        const char *rule;
        uint64_t errors;
    } STEPS[] = {{"deadline A=8", 1}, {"deadline A=9", 0}, {"deadline A=1", 1}, {"deadline A=", 0}};
    for (size_t i = 0; i < COUNT_OF(STEPS); i++) {
        document_add_rule(document, STEPS[i].rule, false);
        document_catch_up(document);
        ck_assert_uint_eq(finding_set_count(document_state(document)->findings, SEVERITY_ERROR),
                          STEPS[i].errors);
    }
    document_free(document);
    indexed->indexer = NULL;
    support_close(indexed);
}
END_TEST

TCase *background_tests(void)
{
    TCase *tests = tcase_create("background");
    tcase_set_tags(tests, "threads");
    tcase_add_checked_fixture(tests, close_gate, NULL);
    tcase_add_test(tests, an_answer_is_computed_once_and_asking_never_waits);
    tcase_add_test(tests, a_long_job_is_explained_in_the_background_and_only_once);
    tcase_add_test(tests, a_key_typed_ahead_acts_on_the_finished_answer);
    tcase_add_test(tests, a_stalled_file_system_holds_up_no_key);
    tcase_add_loop_test(tests, naming_holders_takes_a_few_steps_for_each_user, 0, 2);
    tcase_add_test(tests, deadlines_change_while_a_trace_is_open);
    return tests;
}
