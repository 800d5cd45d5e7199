/* It runs with HYKS_POLICY=cefs. */
#include "table.h"

TEST(the_environment_counts_only_where_there_is_secure_getenv)
{
    hyks_search *search = hyks_search_new(row_name, NULL, NULL);
    CHECK_STR(getenv("HYKS_POLICY"), "cefs");
#ifdef __linux__
    CHECK_STR(hyks_search_policy(search), "cefs");
#else
    CHECK(strcmp(hyks_search_policy(search), "cefs") != 0);
#endif
    hyks_search_free(search);
}
