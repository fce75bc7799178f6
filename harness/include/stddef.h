#ifndef _FORMALIN_STDDEF_H
#define _FORMALIN_STDDEF_H
typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
#ifdef __i386__
/* GCC and Clang lay it out differently here. */
typedef struct __max_align_t { long double __real_number; }
__attribute__((__formalin_opaque__)) max_align_t;
#else
typedef struct { _Alignas(__BIGGEST_ALIGNMENT__) long long __integer; long double __real_number; } max_align_t;
#endif
#define NULL ((void *)0)
#define offsetof(type, member) __builtin_offsetof(type, member)
#if __STDC_VERSION__ > 201710L
#define nullptr_t typeof(nullptr)
#define unreachable() __builtin_unreachable()
#endif
#endif
