struct S { int x; };
struct T { int x; struct S y; };
struct R { int x; long long y; };
union U { struct T x; struct R y; };
int printf(const char *, ...);
struct S f(void) {
  struct S a;
  a.x = 1;
  return a;
}
union U g(int b) {
  union U c;
  struct R d;
  struct S e = f();
  if (b < 0)
    c.y = d;
  c.x.y = e;
  return c;
}
int main(void) {
  printf("%d\n", g(2).x.y.x);
  return 0;
}
