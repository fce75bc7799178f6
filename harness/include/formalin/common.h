/* What several headers declare. It has no guard, since a program may undefine NULL in between. */
typedef __SIZE_TYPE__ size_t;
#undef NULL
#define NULL ((void *)0)
#ifndef __FORMALIN_OPAQUE
/* The members of a type whose layout is the library's own. No object of it may be used. */
#define __FORMALIN_OPAQUE { long __opaque; } __attribute__((__formalin_opaque__))
#endif
