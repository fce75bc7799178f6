#ifndef _FORMALIN_UCHAR_H
#define _FORMALIN_UCHAR_H
#include <formalin/common.h>
typedef __CHAR16_TYPE__ char16_t;
typedef __CHAR32_TYPE__ char32_t;
#if __STDC_VERSION__ > 201710L
typedef unsigned char char8_t;
#endif
#ifndef __FORMALIN_MBSTATE
#define __FORMALIN_MBSTATE
typedef struct __mbstate_t __FORMALIN_OPAQUE mbstate_t;
#endif
#endif
