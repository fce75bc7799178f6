// report: none found
// c11: defined
// expect: 6
// wrong-on: clang-14 -O2; clang-14 -O3; clang-14 -Os; clang-19 -O2; clang-19 -O3; clang-19 -Os; clang-22 -O2; clang-22 -O3; clang-22 -Os
#include <stdio.h>
#include <string.h>
/* memchr stops at the first match (C11 7.24.5.1p2), so the count may exceed the array. */
int a;
void f(void) {
  char b[7] = "cdefg";
  b[5] = 1;
  a = (char *)memchr(b, 0, 13) - b;
}
int main(void) {
  f();
  printf("%d\n", a);
  return 0;
}
