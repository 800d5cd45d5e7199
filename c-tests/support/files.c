#define _FILE_OFFSET_BITS 64
#include "files.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

static char folder[32];

static size_t visit_scratch_files(bool remove)
{
    size_t count = 0;
    DIR *listing = opendir(scratch_folder());
    CHECK(listing != NULL);
    for (const struct dirent *file; (file = readdir(listing));) {
        if (strcmp(file->d_name, ".") == 0 || strcmp(file->d_name, "..") == 0) continue;
        if (remove) unlinkat(dirfd(listing), file->d_name, 0);
        count++;
    }
    closedir(listing);
    return count;
}

size_t count_scratch_files(void)
{
    return visit_scratch_files(false);
}

void remove_scratch_files(void)
{
    visit_scratch_files(true);
}

static void remove_folder(void)
{
    remove_scratch_files();
    rmdir(folder);
}

const char *scratch_folder(void)
{
    if (folder[0]) return folder;
    CHECK(mkdtemp(strcpy(folder, "/dev/shm/hyks-test-XXXXXX")) ||
          mkdtemp(strcpy(folder, "/tmp/hyks-test-XXXXXX")));
    atexit(remove_folder);
    return folder;
}

const char *image_path(void)
{
    static char path[64];
    return path[0] ? path : strcat(strcpy(path, scratch_folder()), "/image");
}

size_t count_descriptors(void)
{
    size_t count = 0;
    for (int descriptor = 0; descriptor < 32; descriptor++)
        count += fcntl(descriptor, F_GETFD) != -1;
    return count;
}

uint64_t file_digest(const char *path)
{
    int descriptor = open(path, O_RDONLY);
    if (descriptor == -1) return 0;
    static uint64_t words[8192];
    uint64_t digest = 1;
    for (ssize_t size; (size = read(descriptor, words, sizeof words - 8)) > 0;) {
        memset((char *)words + size, 0, 8);
        for (ssize_t i = 0; 8 * i < size; i++) digest = digest * 0x100000001b3 + words[i];
        digest += (uint64_t)size;
    }
    close(descriptor);
    return digest;
}

static void close_image(void *image)
{
    hyks_image_close(image);
}

hyks_image *open_image(const char *path)
{
    hyks_image *image;
    CHECK_INT(hyks_image_open(path, &image), 0);
    return test_defer(close_image, image);
}

hyks_image *map_image(const char *path)
{
    hyks_image *image;
    CHECK_INT(hyks_image_map(path, &image), 0);
    return test_defer(close_image, image);
}

hyks_image *image_of(const KeySet *ks)
{
    CHECK_INT(hyks_image_write(ks, image_path(), NULL), 0);
    return open_image(image_path());
}

const char *value_in(const hyks_image *image, const char *name)
{
    hyks_image_entry entry;
    int found = hyks_image_get(image, name, &entry);
    CHECK(found == 0 || found == 1);
    return found ? entry.value : NULL;
}

const char *names_from(hyks_image_cursor cursor)
{
    static char names[1024];
    size_t length = 0;
    hyks_image_entry entry;
    int status;
    while ((status = hyks_image_next(&cursor, &entry)) == 1) {
        CHECK(length + entry.name_length + 2 <= sizeof names);
        length += (size_t)sprintf(names + length, length ? " %s" : "%s", entry.name);
    }
    CHECK_INT(status, 0);
    return length ? names : "";
}

int add_bulk(hyks_image_builder *builder, size_t number)
{
    static const char VALUE[50000];
    return hyks_image_builder_add(builder, numbered("/bulk", number), VALUE, sizeof VALUE - number,
                                  HYKS_IMAGE_BINARY);
}
