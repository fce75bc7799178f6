struct _IO_FILE;
struct tag { int id; };
struct narrow { char kind; struct tag t; };
struct wide { char kind; long long amount; };
union anon { struct narrow n; struct wide w; };
struct box { union anon u; };
int printf(const char *, ...);
volatile int input = 90210;
__attribute__((noinline)) struct tag make_tag(int v) {
  struct tag t;
  t.id = v;
  return t;
}
struct box build(int v) {
  struct box out;
  struct wide blank = { 0 };
  struct tag t;
  if (v < 0) {
    out.u.w = blank;
    return out;
  }
  out.u.n.kind = 7;
  t = make_tag(v);
  out.u.n.t = t;
  return out;
}
int main(void) {
  struct box b = build(input);
  printf("%d %d\n", b.u.n.kind, b.u.n.t.id);
  return 0;
}
