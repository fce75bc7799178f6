#ifndef _FORMALIN_STDIO_H
#define _FORMALIN_STDIO_H
#include <formalin/common.h>
typedef struct _IO_FILE FILE;
extern FILE *stdin, *stdout, *stderr;
#define BUFSIZ 8192
#define EOF (-1)
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
int printf(const char *, ...), sprintf(char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...), fprintf(FILE *, const char *, ...);
int vprintf(const char *, __builtin_va_list), vsprintf(char *, const char *, __builtin_va_list);
int vsnprintf(char *, size_t, const char *, __builtin_va_list);
int vfprintf(FILE *, const char *, __builtin_va_list);
int scanf(const char *, ...), sscanf(const char *, const char *, ...);
int fscanf(FILE *, const char *, ...);
int puts(const char *), putchar(int), fputs(const char *, FILE *);
int fputc(int, FILE *), putc(int, FILE *), getchar(void), fgetc(FILE *), getc(FILE *);
char *fgets(char *, int, FILE *), *tmpnam(char *);
size_t fread(void *, size_t, size_t, FILE *), fwrite(const void *, size_t, size_t, FILE *);
FILE *fopen(const char *, const char *), *freopen(const char *, const char *, FILE *);
int fflush(FILE *), fclose(FILE *), setvbuf(FILE *, char *, int, size_t), remove(const char *);
void setbuf(FILE *, char *), perror(const char *);
typedef struct __fpos_t __FORMALIN_OPAQUE fpos_t;
typedef __PTRDIFF_TYPE__ ssize_t;
#define FILENAME_MAX 4096
#define FOPEN_MAX 16
#define L_tmpnam 20
#define TMP_MAX 238328
/* Compilers assume nothing about the rest. */
int feof(FILE *), ferror(FILE *), ungetc(int, FILE *), fseek(FILE *, long, int);
int fgetpos(FILE *, fpos_t *), fsetpos(FILE *, const fpos_t *), rename(const char *, const char *);
long ftell(FILE *);
void rewind(FILE *), clearerr(FILE *);
FILE *tmpfile(void);
#endif
