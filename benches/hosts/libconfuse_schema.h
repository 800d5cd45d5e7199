/* libconfuse reads only the options that a program declares. This finds them in the file itself. */
#ifndef LIBCONFUSE_SCHEMA_H
#define LIBCONFUSE_SCHEMA_H

#include <confuse.h>

/* Each value is a string or a list of them, and each section may repeat. It is never freed. */
cfg_opt_t *schema_of(const char *text);

#endif
