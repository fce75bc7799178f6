struct S { unsigned x : 2; unsigned y : 30; };
int printf(const char *, ...);
int main(void) {
  struct S a = { 0 };
  printf("%d\n", a.y);
  return 0;
}
