struct _IO_FILE;
struct bits { unsigned low : 2; unsigned rest : 30; };
int printf(const char *, ...);
__attribute__((noinline)) void dirty(void) {
  volatile unsigned char junk[128];
  for (int i = 0; i < 128; i++)
    junk[i] = 238;
}
__attribute__((noinline)) void show(void) {
  struct bits b = { .low = 3 };
  printf("%d %d\n", b.low, b.rest);
}
int main(void) {
  dirty();
  show();
  return 0;
}
