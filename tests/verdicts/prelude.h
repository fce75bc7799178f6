/* Comes before each program of the tables in this folder. */
#define M main(void)
#define A(...) __attribute__((__VA_ARGS__))
#define P(text) _Pragma(text)
#define V(lane, count) typedef lane v A(vector_size(count * sizeof(lane)));
#define MAP(pages) mmap(0, pages * 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
#include <complex.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#if __STDC_VERSION__ > 201710L
#include <stdckdint.h>
#endif
