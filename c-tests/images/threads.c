/* Images among threads and processes. */
#include "files.h"

#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 4, SIZE = 200 };

/* Runs `work` on several threads at once. It returns `argument` if all went well. */
static void run_together(void *(*work)(void *), void *argument)
{
    pthread_t threads[THREADS];
    void *results[THREADS];
    for (int i = 0; i < THREADS; i++)
        CHECK_INT(pthread_create(&threads[i], NULL, work, argument), 0);
    for (int i = 0; i < THREADS; i++) CHECK_INT(pthread_join(threads[i], &results[i]), 0);
    for (int i = 0; i < THREADS; i++) CHECK_PTR(results[i], argument);
}

static void *read_everything(void *image)
{
    hyks_image_cursor cursor;
    hyks_image_entry listed, found;
    int matches = 0;
    hyks_image_seek(image, "/k", &cursor);
    while (hyks_image_next(&cursor, &listed) == 1)
        matches += hyks_image_get(image, listed.name + strlen("user:"), &found) == 1 &&
                   found.name == listed.name;
    KeySet *ks = ksNew(0, KS_END);
    bool loaded = hyks_image_load(image, "/", ks) == 0 && ksGetSize(ks) == SIZE;
    ksDel(ks);
    return matches == SIZE && loaded && hyks_image_check(image) == 0 ? image : NULL;
}

TEST(readers_share_one_image)
{
    run_together(read_everything, image_of(numbered_set("user:/k", SIZE)));
}

static void *replace_and_read(void *ks)
{
    bool well = true;
    for (int round = 0; well && round < (test_is_slowed() ? 2 : 50); round++) {
        hyks_image *image = NULL;
        well = hyks_image_write(ks, image_path(), NULL) == 0 &&
               hyks_image_open(image_path(), &image) == 0 && read_everything(image);
        hyks_image_close(image);
    }
    return well ? ks : NULL;
}

TEST(writers_of_one_path_never_show_half_an_image)
{
    KeySet *ks = numbered_set("user:/k", SIZE);
    image_of(ks);
    run_together(replace_and_read, ks);
    CHECK_INT(count_scratch_files(), 1);
}

TEST(a_build_uses_the_threads_that_it_is_given)
{
    hyks_image_options options = {.threads = 2};
    CHECK_INT(hyks_image_write(numbered_set("/k", 9000), image_path(), &options), 0);
    CHECK_INT(hyks_image_check(open_image(image_path())), 0);
}

TEST(a_small_stack_is_enough)
{
    KeySet *ks = numbered_set("user:/k", SIZE);
    pthread_attr_t small;
    pthread_t thread;
    void *result;
    pthread_attr_init(&small);
    /* Where the system's least is more, this fails and leaves the default. */
    pthread_attr_setstacksize(&small, 48 << 10);
    CHECK_INT(pthread_create(&thread, &small, replace_and_read, ks), 0);
    CHECK_INT(pthread_join(thread, &result), 0);
    CHECK_PTR(result, ks);
    pthread_attr_destroy(&small);
}

TEST(a_child_reads_its_parents_image)
{
    hyks_image *image = image_of(numbered_set("user:/k", SIZE));
    pid_t child = fork();
    if (child == 0) _exit(read_everything(image) ? 0 : 1);
    int status;
    CHECK_INT(waitpid(child, &status, 0), child);
    CHECK_INT(status, 0);
}

static void *work_though_cancelled(void *finished)
{
    hyks_image_builder *kept, *dropped;
    hyks_image *image = NULL;
    pthread_cancel(pthread_self());
    hyks_image_builder_new(image_path(), NULL, &dropped);
    hyks_image_builder_discard(dropped);
    hyks_image_builder_new(image_path(), NULL, &kept);
    *(bool *)finished =
        hyks_image_builder_finish(kept) == 0 && hyks_image_open(image_path(), &image) == 0;
    hyks_image_close(image);
    pthread_testcancel();
    return NULL;
}

TEST(no_function_is_a_cancellation_point)
{
    pthread_t thread;
    bool finished = false;
    void *result;
    image_of(set_of(""));
    CHECK_INT(pthread_create(&thread, NULL, work_though_cancelled, &finished), 0);
    CHECK_INT(pthread_join(thread, &result), 0);
    CHECK(finished && result == PTHREAD_CANCELED);
}
