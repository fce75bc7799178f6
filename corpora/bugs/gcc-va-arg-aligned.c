// report: none found
// c11: defined
// expect: 0
// wrong-on: gcc-11 -O1; gcc-11 -O2; gcc-11 -O3; gcc-11 -Os; gcc-12 -O1; gcc-12 -O2; gcc-12 -O3; gcc-12 -Os
#include <stdio.h>
/* The union is aligned to 16 bytes, and is passed in two integer registers. */
struct S { int x; long long y; };
union U { long double x; struct S y; };
union U a;
struct S b;
int c;
void f(int d, ...) {
  __builtin_va_list e;
  __builtin_va_start(e, d);
  __builtin_va_arg(e, struct S);
  c = __builtin_va_arg(e, union U).y.x;
  __builtin_va_end(e);
}
int main(void) {
  f(3, b, a, 0, 1, a);
  printf("%d\n", c);
  return 0;
}
