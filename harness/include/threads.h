#ifndef _FORMALIN_THREADS_H
#define _FORMALIN_THREADS_H
#include <time.h>
#if __STDC_VERSION__ <= 201710L
#define thread_local _Thread_local
#endif
typedef unsigned long thrd_t;
typedef int (*thrd_start_t)(void *);
typedef union __mtx_t __FORMALIN_OPAQUE mtx_t;
typedef union __cnd_t __FORMALIN_OPAQUE cnd_t;
enum { thrd_success, thrd_busy, thrd_error, thrd_nomem, thrd_timedout };
enum { mtx_plain, mtx_recursive, mtx_timed };
/* Compilers assume nothing about the rest. */
int thrd_create(thrd_t *, thrd_start_t, void *), thrd_join(thrd_t, int *);
int mtx_init(mtx_t *, int), mtx_lock(mtx_t *), mtx_unlock(mtx_t *);
#endif
