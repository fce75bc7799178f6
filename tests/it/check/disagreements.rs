//! Programs that look harmless, and on which compilers or levels differ from a naive reading.

use super::answer_for;

#[test]
fn what_compilers_may_answer_differently_is_not_defined() {
    let wide = "struct { unsigned long w : 40; } s = { 0xffffffffff };";
    let pair = "struct S { int a[2]; } s, t;";
    let compare = "const char *volatile v = \"a\";
        int cmp(const char *a, const char *b) { return __builtin_strcmp(a, b); }";
    for (before, body, verdict) in [
        ("struct { int a; char e[0]; } s; int t;", "return (void *)&s.e == &t;", "unspecified"),
        ("struct { int a; struct {} e; } s; int t;", "return (void *)&s.e == &t;", "unspecified"),
        (pair, "return (1 ? s : t).a == s.a;", "unspecified"),
        (compare, "return cmp(\"a\", \"c\") == cmp(v, \"c\");", "unspecified"),
        ("#include <ctype.h>", "return (isalpha('a') & 0x400) != 0;", "unspecified"),
        (wide, "return (s.w ?: 0) << 8 >> 40;", "unsupported"),
        (wide, "return (0, 1 ? s.w : s.w) << 8 >> 40;", "unsupported"),
        (wide, "return ({ 1 ? s.w : s.w; }) << 8 >> 40;", "unsupported"),
        (wide, "return ((1 ? s.w : s.w) + (1 ? s.w : s.w)) >> 40;", "unsupported"),
        ("int n = 2;", "static int (*p)[n]; return !p;", "unsupported"),
        ("int n = 1;", "int (*(*f)(void))[n++]; return n;", "unsupported"),
        ("int n = 1;", "return sizeof(int (*)[n++]) + n;", "unsupported"),
        ("int puts(const char *) __attribute__((pure));", "puts(\"x\");", "unsupported"),
        ("_Noreturn int puts(const char *);", "puts(\"x\");", "unsupported"),
        ("void free(void *) __attribute__((nonnull));", "free(0);", "unsupported"),
        (
            "int snprintf(char *, unsigned long, const char *, ...) __attribute__((nonnull));",
            "return snprintf(0, 0, \"x\");",
            "unsupported",
        ),
        (
            "void *calloc(unsigned long, unsigned long) __attribute__((alloc_size(1)));",
            "calloc(1, 8);",
            "unsupported",
        ),
        (
            "void *malloc(unsigned long) __attribute__((alloc_align(1)));",
            "malloc(8);",
            "unsupported",
        ),
        (
            "void *realloc(void *, unsigned long) __attribute__((malloc));",
            "realloc(0, 8);",
            "unsupported",
        ),
        ("#include <ctype.h>", "return isalpha('a') > 0;", "unspecified"),
        ("struct { volatile int a; } s;", "return *(int *)&s.a;", "undefined"),
        ("union { struct { volatile int a[2]; } s; } u;", "return *(int *)u.s.a;", "undefined"),
        ("", "return *(int *)&(volatile int){ 1 };", "undefined"),
        (
            "union U { int i; long l; } u, v, *p = &u; union U *h(void) { p = &v; return &u; }",
            "u.i = v.i = 1; h()->l = p->i; return u.l;",
            "undefined",
        ),
        ("", "register int a[2] = { 1, 2 }; int *p = a; return *p;", "unsupported"),
        ("void f(int n, ...) { __builtin_va_list a, b = a; }", "", "unsupported"),
        (
            "void exit(int); int z; int add(int a, int b) { return a + b; }",
            "return add((exit(0), 1), 1 / z);",
            "undefined",
        ),
    ] {
        let answer = answer_for(format!("{before}\nint main(void) {{ {body} }}"), &[]);
        assert_eq!(answer["verdict"], verdict, "{body}: {answer}");
    }
}

#[test]
fn their_harmless_neighbours_are_defined() {
    let strlen = "unsigned long strlen(const char *) __attribute__((pure, nonnull));";
    for (before, body, code) in [
        ("int *p;", "return sizeof *(1 ? p : (void *)0);", 4),
        ("int *p;", "return sizeof *(1 ? p : (void *)(1 - 1));", 4),
        ("int *p;", "return sizeof *(1 ? p : (void *)(void *)0);", 1),
        ("int *p, x;", "return _Generic(1 ? p : (void *)(0 && x), int *: 1, void *: 2);", 2),
        ("int x;", "return (int *)(0 && x) == 0;", 1),
        (strlen, "return strlen(\"abc\");", 3),
        (
            "int snprintf(char *, unsigned long, const char *, ...) __attribute__((nonnull(3)));
            void *calloc(unsigned long, unsigned long) __attribute__((malloc, alloc_size(1, 2)));",
            "return snprintf(0, 0, \"%d\", *(int *)calloc(1, 8) + 12);",
            2,
        ),
        (
            "#include <ctype.h>",
            "int n = 0; for (int c = 'a'; c < 'k'; c++) { int r = isalpha(c); n += r != 0; } return n;",
            10,
        ),
        ("struct { volatile int a; } s = { 3 }, t;", "t = s; return t.a;", 3),
        ("union { volatile int a; int b; } u = { .b = 4 };", "return *&u.b;", 4),
        ("_Noreturn void exit(int);", "exit(5);", 5),
        (
            "",
            "int n = 0; while (n < 9) { int d = __builtin_strcmp(\"a\", \"c\"); n += d < 0; } return n;",
            9,
        ),
    ] {
        let answer = answer_for(format!("{before}\nint main(void) {{ {body} }}"), &[]);
        assert_eq!(answer["exit_code"], code, "{body}: {answer}");
    }
}

#[test]
fn an_empty_last_member_belongs_to_its_own_element() {
    let types = "union U { int i; float f; }; struct E {}; union N {};
        struct S { union U u; struct E e; union N n[2]; int z[0]; };";
    for body in [
        "struct S a[2] = { { { 1 }, {} }, { { 7 }, {} } }; return a[1].u.i;",
        "static struct S a[2]; a[0].e = a[1].e; a[1].e = a[0].e; return a[1].u.i + 7;",
        "static struct S a[2][2]; a[1][1].n[1] = a[0][1].n[0]; return a[1][0].u.i + 7;",
        "static union N a[3]; a[2] = a[1]; return 7;",
    ] {
        let answer = answer_for(format!("{types}\nint main(void) {{ {body} }}"), &[]);
        assert_eq!(answer["exit_code"], 7, "{body}: {answer}");
    }
}
