// report: none found
// c11: defined
// expect: 1
// wrong-on: gcc-16 -O3; gcc-15 -O3; gcc-14 -O3; gcc-12 -O3; gcc-11 -O3
#include <stdio.h>
/* Later rounds of the outer loop store to what earlier ones read. */
struct S { int x; };
struct S a[11];
int b = 7;
int main(void) {
  struct S *p = a;
  for (int c = 2; c < 6; c++)
    for (int d = b; d--;)
      (p + c)->x = (p + (d + 2))->x ^ d;
  printf("%d\n", a[2].x);
  return 0;
}
