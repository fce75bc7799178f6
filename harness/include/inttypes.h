#ifndef _FORMALIN_INTTYPES_H
#define _FORMALIN_INTTYPES_H
/* formalin adds the PRI and SCN macros, which depend on the target. */
#include <stdint.h>
intmax_t imaxabs(intmax_t);
intmax_t strtoimax(const char *, char **, int);
uintmax_t strtoumax(const char *, char **, int);
typedef struct { intmax_t quot, rem; } imaxdiv_t;
imaxdiv_t imaxdiv(intmax_t, intmax_t);
#endif
