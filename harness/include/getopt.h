#ifndef _FORMALIN_GETOPT_H
#define _FORMALIN_GETOPT_H
struct option { const char *name; int has_arg, *flag, val; };
#define no_argument 0
#define required_argument 1
#define optional_argument 2
extern char *optarg;
extern int optind, opterr, optopt;
/* Compilers assume nothing about the rest. */
int getopt(int, char *const *, const char *);
int getopt_long(int, char *const *, const char *, const struct option *, int *);
#endif
