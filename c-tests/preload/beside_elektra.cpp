// The same test as C++, where Elektra's types are in the namespace ckdb.
#include "beside_elektra.c"
