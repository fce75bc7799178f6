#ifndef _FORMALIN_MATH_H
#define _FORMALIN_MATH_H
#define HUGE_VAL (__builtin_huge_val())
#define HUGE_VALF (__builtin_huge_valf())
#define HUGE_VALL (__builtin_huge_vall())
#define INFINITY (__builtin_inff())
#define NAN (__builtin_nanf(""))
#define M_E 2.7182818284590452354
#define M_PI 3.14159265358979323846
#define M_SQRT2 1.41421356237309504880
#define M_LOG2E 1.4426950408889634074
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_1_PI 0.31830988618379067154
#define M_2_PI 0.63661977236758134308
#define M_2_SQRTPI 1.12837916709551257390
#define M_SQRT1_2 0.70710678118654752440
#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#if __FLT_EVAL_METHOD__ == 2
typedef long double float_t, double_t;
#else
typedef float float_t;
typedef double double_t;
#endif
#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isnormal(x) __builtin_isnormal(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isnan(x) __builtin_isnan(x)
#define signbit(x) __builtin_signbit(x)
float acosf(float), acoshf(float), asinf(float), asinhf(float), atanf(float), atanhf(float);
float cbrtf(float), ceilf(float), cosf(float), coshf(float), erff(float), erfcf(float);
float expf(float), exp2f(float), expm1f(float), fabsf(float), floorf(float), lgammaf(float);
float logf(float), log10f(float), log1pf(float), log2f(float), logbf(float), nearbyintf(float);
float rintf(float), roundf(float), sinf(float), sinhf(float), sqrtf(float), tanf(float);
float tanhf(float), tgammaf(float), truncf(float), atan2f(float, float), copysignf(float, float);
float fdimf(float, float), fmaxf(float, float), fminf(float, float), fmodf(float, float);
float hypotf(float, float), nextafterf(float, float), powf(float, float), remainderf(float, float);
float ldexpf(float, int), scalbnf(float, int), frexpf(float, int *), modff(float, float *);
float fmaf(float, float, float);
long lrintf(float), lroundf(float);
double acos(double), acosh(double), asin(double), asinh(double), atan(double), atanh(double);
double cbrt(double), ceil(double), cos(double), cosh(double), erf(double), erfc(double);
double exp(double), exp2(double), expm1(double), fabs(double), floor(double), lgamma(double);
double log(double), log10(double), log1p(double), log2(double), logb(double), nearbyint(double);
double rint(double), round(double), sin(double), sinh(double), sqrt(double), tan(double);
double tanh(double), tgamma(double), trunc(double), atan2(double, double);
double copysign(double, double), fdim(double, double), fmax(double, double), fmin(double, double);
double fmod(double, double), hypot(double, double), nextafter(double, double), pow(double, double);
double remainder(double, double), ldexp(double, int), scalbn(double, int), frexp(double, int *);
double modf(double, double *), fma(double, double, double);
long lrint(double), lround(double);
long double acosl(long double), acoshl(long double), asinl(long double), asinhl(long double);
long double atanl(long double), atanhl(long double), cbrtl(long double), ceill(long double);
long double cosl(long double), coshl(long double), erfl(long double), erfcl(long double);
long double expl(long double), exp2l(long double), expm1l(long double), fabsl(long double);
long double floorl(long double), lgammal(long double), logl(long double), log10l(long double);
long double log1pl(long double), log2l(long double), logbl(long double), nearbyintl(long double);
long double rintl(long double), roundl(long double), sinl(long double), sinhl(long double);
long double sqrtl(long double), tanl(long double), tanhl(long double), tgammal(long double);
long double truncl(long double), atan2l(long double, long double);
long double copysignl(long double, long double), fdiml(long double, long double);
long double fmaxl(long double, long double), fminl(long double, long double);
long double fmodl(long double, long double), hypotl(long double, long double);
long double nextafterl(long double, long double), powl(long double, long double);
long double remainderl(long double, long double), ldexpl(long double, int);
long double scalbnl(long double, int), frexpl(long double, int *);
long double modfl(long double, long double *), fmal(long double, long double, long double);
long lrintl(long double), lroundl(long double);
long long llrintf(float), llrint(double), llrintl(long double), llroundf(float), llround(double);
long long llroundl(long double);
int ilogbf(float), ilogb(double), ilogbl(long double);
float nanf(const char *), scalblnf(float, long), remquof(float, float, int *);
float nexttowardf(float, long double);
double nan(const char *), scalbln(double, long), remquo(double, double, int *);
double nexttoward(double, long double);
long double nanl(const char *), scalblnl(long double, long);
long double remquol(long double, long double, int *), nexttowardl(long double, long double);
#endif
