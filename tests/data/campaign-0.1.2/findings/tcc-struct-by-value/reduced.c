struct S { int x; int y; int z; };
int printf(const char *, ...);
struct S f(void) {
  struct S a = { 0 };
  return a;
}
void g(int b, struct S c) {
  printf("%d\n", b);
}
int main(void) {
  int d = 1;
  g(d, f());
  return 0;
}
