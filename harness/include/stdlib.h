#ifndef _FORMALIN_STDLIB_H
#define _FORMALIN_STDLIB_H
#include <formalin/common.h>
#include <alloca.h>
#include <sys/types.h>
typedef __WCHAR_TYPE__ wchar_t;
typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *);
void *aligned_alloc(size_t, size_t);
void abort(void), exit(int), _Exit(int);
int atexit(void (*)(void));
int abs(int), atoi(const char *), rand(void), system(const char *);
long labs(long), atol(const char *), strtol(const char *, char **, int);
long long llabs(long long), atoll(const char *), strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);
double atof(const char *), strtod(const char *, char **);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);
char *getenv(const char *);
void srand(unsigned), qsort(void *, size_t, size_t, int (*)(const void *, const void *));
void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
float strtof(const char *, char **);
long double strtold(const char *, char **);
int posix_memalign(void **, size_t, size_t);
/* Compilers assume nothing about the rest. */
void quick_exit(int);
int at_quick_exit(void (*)(void)), mblen(const char *, size_t);
size_t mbstowcs(wchar_t *, const char *, size_t), wcstombs(char *, const wchar_t *, size_t);
#endif
