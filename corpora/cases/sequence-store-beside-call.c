// ch2o: undefined
// c11: unspecified
#include <stdio.h>
int n;
int get(void) { return n; }
int main(void) {
  printf("%d\n", get() + (n = 1));
  return 0;
}
