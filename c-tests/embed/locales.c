/* A folding index finds every pair of bytes that strcasecmp takes for equal in a locale, although
 * it was filled in another. Usage: embed-locales LOCALE */
#include <hyks_index.h>
#include <locale.h>
#include <stdio.h>
#include <strings.h>

enum { BYTES = 256 };

int main(int argc, char **argv)
{
    /* The byte stands at the start of a vector and in the one that overlaps it. */
    char names[BYTES][20];
    hyks_index *ix = NULL;
    for (size_t byte = 1; byte < BYTES; byte++) {
        snprintf(names[byte], sizeof names[byte], "%c0123456789abcdef%c", (int)byte, (int)byte);
        hyks_index_add(&ix, names[byte], HYKS_Z, byte, HYKS_FOLD);
    }
    if (argc != 2 || !setlocale(LC_ALL, argv[1])) {
        fprintf(stderr, "no such locale\n");
        return 2;
    }
    int beyond_ascii = 0, missed = 0;
    for (size_t stored = 1; stored < BYTES; stored++)
        for (size_t sought = 1; sought < BYTES; sought++) {
            if (stored == sought || strcasecmp(names[stored], names[sought]) != 0) continue;
            beyond_ascii += stored > 127;
            missed += hyks_index_seek(ix, names[sought], HYKS_Z, stored, BYTES) != stored;
        }
    printf("%s: %d pairs beyond ASCII, %d missed\n", argv[1], beyond_ascii, missed);
    int right = hyks_index_count(ix) == BYTES - 1 && beyond_ascii > 0 && missed == 0;
    hyks_index_clear(&ix);
    return !right;
}
