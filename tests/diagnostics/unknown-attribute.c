typedef int loose __attribute__((transparent_union));
float f;
int main(void) { return *(loose *)&f; }
