#ifndef _FORMALIN_UNISTD_H
#define _FORMALIN_UNISTD_H
#include <formalin/common.h>
typedef __PTRDIFF_TYPE__ ssize_t;
typedef long off_t;
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define _SC_PAGESIZE 30
#define _SC_PAGE_SIZE _SC_PAGESIZE
int getpagesize(void);
long sysconf(int);
ssize_t read(int, void *, size_t), write(int, const void *, size_t);
int close(int), isatty(int), getpid(void), fork(void);
unsigned sleep(unsigned), alarm(unsigned);
void _exit(int);
#endif
