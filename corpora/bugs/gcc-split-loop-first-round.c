// report: none found
// c11: defined
// expect: -1
// wrong-on: gcc-16 -O3; gcc-15 -O3; gcc-14 -O3; gcc-12 -O3; gcc-11 -O3
#include <stdio.h>
/* The loop leaves after its first round, which lies before the point at which it is split. */
int a;
int b;
int main(void) {
  unsigned c = 1;
  do {
    if (c <= 2)
      a -= 1;
    c++;
  } while (c < b);
  printf("%d\n", a);
  return 0;
}
