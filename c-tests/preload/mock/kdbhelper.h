/* Plays Elektra's kdbhelper.h, where the private lookup options are enumerators. */
#ifndef KDB_HELPER
#define KDB_HELPER

enum {
    KDB_O_SPEC = 0x8000,
    KDB_O_CREATE = 0x10000,
    KDB_O_NOCASCADING = 0x20000,
    KDB_O_NOSPEC = 0x40000,
    KDB_O_NODEFAULT = 0x80000,
    KDB_O_CALLBACK = 0x100000,
    KDB_O_OPMPHM = 0x200000,
    KDB_O_BINSEARCH = 0x400000
};

#endif
