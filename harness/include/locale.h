#ifndef _FORMALIN_LOCALE_H
#define _FORMALIN_LOCALE_H
#include <formalin/common.h>
struct lconv { char *decimal_point, *thousands_sep, *grouping; } __attribute__((__formalin_opaque__));
#define LC_CTYPE 0
#define LC_NUMERIC 1
#define LC_TIME 2
#define LC_COLLATE 3
#define LC_MONETARY 4
#define LC_MESSAGES 5
#define LC_ALL 6
/* Compilers assume nothing about the rest. */
char *setlocale(int, const char *);
struct lconv *localeconv(void);
#endif
