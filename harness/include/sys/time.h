#ifndef _FORMALIN_SYS_TIME_H
#define _FORMALIN_SYS_TIME_H
#include <sys/types.h>
struct timeval { time_t tv_sec; suseconds_t tv_usec; };
/* Compilers assume nothing about the rest. */
int gettimeofday(struct timeval *, void *);
#endif
