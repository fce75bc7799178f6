#ifndef _FORMALIN_MALLOC_H
#define _FORMALIN_MALLOC_H
#include <stddef.h>
#include <stdio.h>
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *);
/* Compilers assume nothing about the rest. */
void *memalign(size_t, size_t);
#endif
