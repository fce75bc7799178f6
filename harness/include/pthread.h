#ifndef _FORMALIN_PTHREAD_H
#define _FORMALIN_PTHREAD_H
#include <time.h>
typedef unsigned long pthread_t;
typedef union __pthread_attr_t __FORMALIN_OPAQUE pthread_attr_t;
typedef union __pthread_mutex_t __FORMALIN_OPAQUE pthread_mutex_t;
typedef union __pthread_mutexattr_t __FORMALIN_OPAQUE pthread_mutexattr_t;
typedef union __pthread_cond_t __FORMALIN_OPAQUE pthread_cond_t;
typedef union __pthread_condattr_t __FORMALIN_OPAQUE pthread_condattr_t;
typedef union __pthread_rwlock_t __FORMALIN_OPAQUE pthread_rwlock_t;
#define PTHREAD_MUTEX_INITIALIZER { 0 }
#define PTHREAD_COND_INITIALIZER { 0 }
#define PTHREAD_RWLOCK_INITIALIZER { 0 }
/* Compilers assume nothing about the rest. */
pthread_t pthread_self(void);
int pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
int pthread_join(pthread_t, void **), pthread_detach(pthread_t);
int pthread_mutex_init(pthread_mutex_t *, const pthread_mutexattr_t *);
int pthread_mutex_lock(pthread_mutex_t *), pthread_mutex_unlock(pthread_mutex_t *);
int pthread_mutex_destroy(pthread_mutex_t *), pthread_cond_signal(pthread_cond_t *);
int pthread_cond_wait(pthread_cond_t *, pthread_mutex_t *);
#endif
