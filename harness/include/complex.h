#ifndef _FORMALIN_COMPLEX_H
#define _FORMALIN_COMPLEX_H
#define complex _Complex
#define _Complex_I (__extension__ 1.0iF)
#define I _Complex_I
#define CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define CMPLXL(x, y) __builtin_complex((long double)(x), (long double)(y))
#define __C float _Complex
float cabsf(__C), cargf(__C), cimagf(__C), crealf(__C);
__C cacosf(__C), casinf(__C), catanf(__C), ccosf(__C), csinf(__C), ctanf(__C), cacoshf(__C);
__C casinhf(__C), catanhf(__C), ccoshf(__C), csinhf(__C), ctanhf(__C), cexpf(__C), clogf(__C);
__C csqrtf(__C), conjf(__C), cprojf(__C), cpowf(__C, __C);
#undef __C
#define __C double _Complex
double cabs(__C), carg(__C), cimag(__C), creal(__C);
__C cacos(__C), casin(__C), catan(__C), ccos(__C), csin(__C), ctan(__C), cacosh(__C), casinh(__C);
__C catanh(__C), ccosh(__C), csinh(__C), ctanh(__C), cexp(__C), clog(__C), csqrt(__C), conj(__C);
__C cproj(__C), cpow(__C, __C);
#undef __C
#define __C long double _Complex
long double cabsl(__C), cargl(__C), cimagl(__C), creall(__C);
__C cacosl(__C), casinl(__C), catanl(__C), ccosl(__C), csinl(__C), ctanl(__C), cacoshl(__C);
__C casinhl(__C), catanhl(__C), ccoshl(__C), csinhl(__C), ctanhl(__C), cexpl(__C), clogl(__C);
__C csqrtl(__C), conjl(__C), cprojl(__C), cpowl(__C, __C);
#undef __C
#endif
