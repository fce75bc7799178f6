#ifndef _FORMALIN_SYS_STAT_H
#define _FORMALIN_SYS_STAT_H
#include <sys/types.h>
struct stat { mode_t st_mode; off_t st_size; time_t st_mtime; } __attribute__((__formalin_opaque__));
#define S_IRUSR 0400
#define S_IWUSR 0200
#define S_IXUSR 0100
#define S_IRWXU 0700
#define S_ISDIR(mode) (((mode) & 0170000) == 0040000)
#define S_ISREG(mode) (((mode) & 0170000) == 0100000)
/* Compilers assume nothing about the rest. */
int stat(const char *, struct stat *), fstat(int, struct stat *), mkdir(const char *, mode_t);
#endif
