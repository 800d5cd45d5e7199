/* Each system call of a build fails, is interrupted, or is the last before a kill. The path must
 * then hold the whole old image or the whole new one. */
#include "files.h"
#include "system.h"

#include <errno.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* A build that replaces an image, and what it does when nothing goes wrong. */
typedef struct {
    size_t keys;
    Plan plan;
    uint64_t old_image, new_image;
    char calls[4096];
} Build;

static void restore_old_image(void)
{
    KeySet *ks = new_set("/old");
    remove_scratch_files();
    CHECK_INT(hyks_image_write(ks, image_path(), NULL), 0);
    CHECK_INT(chmod(image_path(), 0640), 0);
    ksDel(ks);
}

/* An addition that fails is tried again, since it promises to leave the builder as it was. */
static int run(const Build *build)
{
    hyks_image_options options = {.memory = HYKS_IMAGE_MIN_MEMORY};
    hyks_image_builder *builder;
    system_start(build->plan);
    int status = hyks_image_builder_new(image_path(), &options, &builder);
    for (size_t i = 0; status == 0 && i < build->keys; i++)
        if (add_bulk(builder, i) != 0) status = add_bulk(builder, i);
    if (status == 0) return hyks_image_builder_finish(builder);
    int error = errno;
    hyks_image_builder_discard(builder);
    errno = error;
    return status;
}

static Build rehearse(size_t keys, Plan plan)
{
    Build build = {.keys = keys, .plan = plan};
    restore_old_image();
    build.old_image = file_digest(image_path());
    CHECK_INT(run(&build), 0);
    strcpy(build.calls, system_stop());
    build.new_image = file_digest(image_path());
    const hyks_image *image = open_image(image_path());
    CHECK(hyks_image_check(image) == 0 && hyks_image_count(image) == keys);
    return build;
}

/* Calls `judge` with a mishap planned for each call in turn, in a small build and in one that
 * spills, on both kinds of file system. Of the many reads and writes of spilling it takes every
 * `stride`th, and those on one kind only. */
static void try_every_call(Mishap mishap, size_t stride, void (*judge)(const Build *, char call))
{
    for (int variant = 0; variant < 4; variant++) {
        Plan plan = {.mishap = mishap, .without_unnamed_files = variant % 2};
        Build build = rehearse(variant < 2 ? 1 : BULK_KEYS, plan);
        for (size_t at = 0; at < strlen(build.calls); at++) {
            if (variant >= 2 && test_is_slowed() && at % 41 != 0) continue;
            if (variant >= 2 && strchr("gw", build.calls[at]) && (variant == 3 || at % stride != 0))
                continue;
            test_note("call %zu of %s", at + 1, build.calls);
            restore_old_image();
            build.plan.nth = at + 1;
            judge(&build, build.calls[at]);
        }
    }
}

static void check_image_is(uint64_t digest)
{
    struct stat status;
    CHECK(file_digest(image_path()) == digest);
    CHECK(stat(image_path(), &status) == 0 && (status.st_mode & 07777) == 0640);
}

TEST(the_bytes_reach_the_disk_before_the_name_and_the_name_before_the_return)
{
    Build unnamed = rehearse(BULK_KEYS, (Plan){0});
    Build named = rehearse(BULK_KEYS, (Plan){.without_unnamed_files = true});
    CHECK_STR(strrchr(unnamed.calls, 'w'), "wocslrd");
    CHECK_STR(strrchr(named.calls, 'w'), "wocsrd");
    /* A scratch file was opened, and read back. */
    CHECK(strstr(unnamed.calls, "oooooww") && strchr(unnamed.calls, 'g'));
    CHECK(unnamed.new_image == named.new_image);
}

TEST(short_reads_and_writes_are_continued)
{
    CHECK(rehearse(BULK_KEYS, (Plan){.by_halves = true}).new_image ==
          rehearse(BULK_KEYS, (Plan){0}).new_image);
}

static void judge_failure(const Build *build, char call)
{
    size_t descriptors = count_descriptors();
    int status = run(build), error = errno;
    const char *calls = system_stop();
    if (status == 0) {
        /* It was done again or done without, which a sync or a rename never is. */
        CHECK(build->plan.mishap == FAIL_ONCE && strchr("ow", call) && strstr(calls, "rd"));
    } else {
        CHECK_INT(status, HYKS_IMAGE_ERROR_SYSTEM);
        CHECK_INT(error, ENOSPC);
    }
    check_image_is(status == 0 || call == 'd' ? build->new_image : build->old_image);
    CHECK_INT(count_scratch_files(), 1);
    CHECK_INT(count_descriptors(), descriptors);
}

TEST(each_call_may_fail)
{
    try_every_call(FAIL_ONCE, 1, judge_failure);
}

TEST(each_call_and_all_later_ones_may_fail)
{
    try_every_call(FAIL_FOR_GOOD, 1, judge_failure);
}

static void judge_interruption(const Build *build, char call)
{
    CHECK_INT(run(build), 0);
    const char *calls = system_stop();
    CHECK_INT(strlen(calls), strlen(build->calls) + 1);
    CHECK_INT(calls[build->plan.nth], call);
    check_image_is(build->new_image);
}

TEST(an_interrupted_call_is_made_again)
{
    try_every_call(INTERRUPT, 7, judge_interruption);
}

static void judge_kill(const Build *build, char call)
{
    pid_t child = fork();
    if (child == 0) _exit(run(build));
    int status;
    CHECK_INT(waitpid(child, &status, 0), child);
    CHECK(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
    check_image_is(call == 'd' ? build->new_image : build->old_image);
    if (!build->plan.without_unnamed_files) CHECK_INT(count_scratch_files(), call == 'r' ? 2 : 1);
}

TEST(a_kill_may_come_at_each_call)
{
    test_skip_if_slowed();
    try_every_call(KILL, 7, judge_kill);
}

TEST(each_call_of_opening_may_fail)
{
    restore_old_image();
    size_t descriptors = count_descriptors();
    static const struct {
        int (*open)(const char *, hyks_image **);
        const char *calls;
    } ROWS[] = {{hyks_image_open, "o"}, {hyks_image_open, "og"}, {hyks_image_map, "o"}, {hyks_image_map, "om"}};
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        hyks_image *image;
        system_start((Plan){.nth = strlen(ROWS[i].calls)});
        int status = ROWS[i].open(image_path(), &image), error = errno;
        CHECK_STR(system_stop(), ROWS[i].calls);
        CHECK(status == HYKS_IMAGE_ERROR_SYSTEM && error == ENOSPC && image == NULL);
        CHECK_INT(count_descriptors(), descriptors);
    }
}
