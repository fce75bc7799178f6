// report: GCC PR58416
// c11: defined
// expect: 7
// wrong-on: gcc-11 -O1; gcc-11 -Os; gcc-12 -O1; gcc-12 -Os
// cured-by: -fno-tree-sra
#include <stdio.h>
/* The union never holds a long double, yet only ten of its bytes are copied. */
struct S { short x[8]; };
union U { long double x; struct S y; };
struct S a = { { 2, 3, 4, 5, 6, 7 } };
int b;
union U f(void) {
  union U c = { .y = a };
  if (b)
    c.x = 9;
  return c;
}
int main(void) {
  printf("%d\n", f().y.x[5]);
  return 0;
}
