/*
 * Silences Rust's panic printer when the library is loaded.
 *
 * Nothing refers to this file. Only a link with "-u hyks_quiet_panics" takes it: that of the shared
 * library and of the pre-linked archive, whose copies of the Rust runtime are private. A program
 * that shares its runtime with hyks keeps its own panic messages.
 */
#pragma GCC visibility push(hidden)

void hyks_silence_panics(void);
void hyks_quiet_panics(void);

__attribute__((constructor)) void hyks_quiet_panics(void)
{
    hyks_silence_panics();
}
