// ch2o: unsupported
// c11: unsupported
// paper: section 9, a search for the integer value of an address
#include <stdint.h>
#include <stdio.h>
int main(void) {
  int n = 0;
  uintptr_t guess = 0;
  while (guess != (uintptr_t)&n) guess++;
  *(int *)guess = 15;
  printf("%d\n", n);
  return 0;
}
