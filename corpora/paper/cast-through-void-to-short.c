// ch2o: undefined
// c11: defined
// expect: 1
// paper: section 6.1, a cast to another type, never followed
#include <stdio.h>
int main(void) {
  int n = 8;
  void *any = &n;
  short *other = any;
  printf("%d\n", other != 0);
  return 0;
}
