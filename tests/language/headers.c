// c11: defined
/* Prints what the headers say of the target, for comparison with each compiler's own. */
#include <assert.h>
#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <iso646.h>
#include <limits.h>
#include <math.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <stdnoreturn.h>
#include <string.h>
#include <sys/types.h>

#define KIND(x) _Generic((x), signed char: 1, unsigned char: 2, short: 3, unsigned short: 4, int: 5, \
  unsigned: 6, long: 7, unsigned long: 8, long long: 9, unsigned long long: 10)
#define VALUE(x) printf(#x " %d %llx\n", KIND(x), (unsigned long long)(x));
#define TYPE(t) printf(#t " %d\n", KIND((t)0));
#define INTEGER(name, NAME, PRINT) TYPE(int##name##_t) TYPE(uint##name##_t) VALUE(INT##NAME##_MIN) \
  VALUE(INT##NAME##_MAX) VALUE(UINT##NAME##_MAX) puts(PRId##PRINT PRIx##PRINT);
#define WIDTH(n) INTEGER(n, n, n) INTEGER(_least##n, _LEAST##n, LEAST##n) \
  INTEGER(_fast##n, _FAST##n, FAST##n) VALUE(INT##n##_C(1)) VALUE(UINT##n##_C(1))
#define BITS(type, x, size) { static const type value = x; const unsigned char *p = (const void *)&value; \
  for (int i = 0; i < (size); i++) printf("%02x", p[i]); puts(" " #x); }
#define REAL(type, T, size) VALUE(T##_MANT_DIG) VALUE(T##_DIG) VALUE(T##_DECIMAL_DIG) VALUE(T##_MIN_EXP) \
  VALUE(T##_MAX_EXP) VALUE(T##_MIN_10_EXP) VALUE(T##_MAX_10_EXP) BITS(type, T##_MIN, size) \
  BITS(type, T##_MAX, size) BITS(type, T##_EPSILON, size) BITS(type, T##_TRUE_MIN, size)

int main(void) {
  WIDTH(8) WIDTH(16) WIDTH(32) WIDTH(64) INTEGER(ptr, PTR, PTR) INTEGER(max, MAX, MAX)
  TYPE(size_t) TYPE(ptrdiff_t) TYPE(ssize_t) VALUE(SIZE_MAX) VALUE(PTRDIFF_MIN)
  VALUE(CHAR_MIN) VALUE(CHAR_MAX) VALUE(SHRT_MIN) VALUE(USHRT_MAX) VALUE(INT_MIN) VALUE(UINT_MAX)
  VALUE(LONG_MIN) VALUE(ULONG_MAX) VALUE(LLONG_MIN) VALUE(ULLONG_MAX) VALUE(__BYTE_ORDER__)
  VALUE(sizeof(wchar_t)) VALUE((wchar_t)-1 < 0) VALUE(sizeof(va_list)) VALUE(alignof(va_list))
  VALUE(alignof(double)) VALUE(__alignof__(double)) VALUE(RAND_MAX)
  REAL(float, FLT, 4) REAL(double, DBL, 8) REAL(long double, LDBL, LDBL_MANT_DIG == 64 ? 10 : 16)
  assert(true and not false);
  return EXIT_SUCCESS;
}
