// report: none found
// c11: defined
// expect: 0
// wrong-on: clang-14 -O1; clang-14 -O2; clang-14 -O3; clang-14 -Os; clang-19 -O1; clang-19 -O2; clang-19 -O3; clang-19 -Os; clang-22 -O1; clang-22 -O2; clang-22 -O3; clang-22 -Os
#include <stdio.h>
#include <string.h>
/* The copy clears the upper half of the ten bytes that hold the value, and ends in the padding. */
int main(void) {
  long double a = 0;
  long double b = 1;
  memcpy((unsigned char *)&b + 5, &a, 10);
  printf("%Lg\n", b);
  return 0;
}
