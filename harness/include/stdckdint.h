#ifndef _FORMALIN_STDCKDINT_H
#define _FORMALIN_STDCKDINT_H
#define ckd_add(result, x, y) __builtin_add_overflow(x, y, result)
#define ckd_sub(result, x, y) __builtin_sub_overflow(x, y, result)
#define ckd_mul(result, x, y) __builtin_mul_overflow(x, y, result)
#endif
