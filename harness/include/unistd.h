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
typedef int pid_t;
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4
extern char *optarg;
extern int optind, opterr, optopt;
/* Compilers assume nothing about the rest. */
int usleep(unsigned), pause(void), dup(int), dup2(int, int), pipe(int *), chdir(const char *);
int access(const char *, int), unlink(const char *), getopt(int, char *const *, const char *);
off_t lseek(int, off_t, int);
char *getcwd(char *, size_t);
#endif
