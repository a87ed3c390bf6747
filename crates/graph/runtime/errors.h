/* An error jumps straight back to the METIS function that was called, which returns its status.
 * No signal is caught or raised: their numbers only tell METIS which status it is. */

#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>

/* METIS's public functions call each other at most three deep. */
#define MOST_TRAPS 8

THREAD_LOCAL int gk_cur_jbufs = -1;
THREAD_LOCAL jmp_buf gk_jbufs[MOST_TRAPS];

/* The caller then fills gk_jbufs[gk_cur_jbufs]. */
int gk_sigtrap(void) {
    if (++gk_cur_jbufs == MOST_TRAPS) abort();
    return 1;
}

int gk_siguntrap(void) {
    if (gk_cur_jbufs < 0) return 0;
    gk_cur_jbufs--;
    return 1;
}

void gk_errexit(int signal_number, char *format, ...) {
    (void)format;
    if (gk_cur_jbufs < 0) abort();
    longjmp(gk_jbufs[gk_cur_jbufs], signal_number);
}

void errexit(char *format, ...) { gk_errexit(SIGTERM, format); }
