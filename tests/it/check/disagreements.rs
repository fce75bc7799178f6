//! Programs that look harmless, and on which compilers or levels differ from a naive reading.

use super::answer_for;

#[test]
fn what_compilers_may_answer_differently_is_not_defined() {
    let wide = "struct { unsigned long w : 40; } s = { 0xffffffffff };";
    let pair = "struct S { int a[2]; } s; struct S same(struct S x) { return x; }";
    let compare = "const char *volatile v = \"a\";
        int cmp(const char *a, const char *b) { return __builtin_strcmp(a, b); }";
    for (before, body, verdict) in [
        ("struct { int a; char e[0]; } s; int t;", "return (void *)&s.e == &t;", "unspecified"),
        ("struct { int a; struct {} e; } s; int t;", "return (void *)&s.e == &t;", "unspecified"),
        (pair, "return same(s).a == s.a;", "unspecified"),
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

const TEXTS: &str = "#include <stdio.h>\n#include <string.h>
    struct T { char a[4], b[8]; } s = { \"abcd\", \"efg\" };";
const TEMPORARY: &str = "struct S { int a[1], m[1][1]; } s, t;
    int f(const int *p) { s.a[0] = 9; return *p; } struct S get(void) { return s; }";
const LISTS: &str = "#include <stdarg.h>\n#include <string.h>\n";

#[test]
fn what_depends_on_the_compiler_is_refused_by_name() {
    let list = |text: &str| format!("{LISTS}{text}");
    let erased = "void f(int n, int (*a)[n]) {}";
    for (before, body, named) in [
        (TEXTS, "return strcmp((char *)s.a, \"abcdefg\");", "runs past"),
        (TEXTS, "return strlen((char *)&s.a);", "runs past"),
        (TEXTS, "printf(\"%s\", (char *)(void *)s.a);", "runs past"),
        (TEXTS, "strcpy((char *)s.a, \"1234\");", "runs past"),
        (TEXTS, "strncpy((char *)s.a, \"1\", 5);", "runs past"),
        (TEXTS, "return strlen((char *)s.a + 5);", "runs past"),
        ("char a[2][4] = { \"abcd\" };", "return __builtin_strlen((char *)&a[0]);", "runs past"),
        (
            "struct { short a[1], b; } s = { -1 };",
            "return __builtin_strlen((char *)s.a);",
            "runs past",
        ),
        (TEMPORARY, "return f((0, s).a);", "no call returned"),
        (TEMPORARY, "return f(&(s = t).a[0]);", "no call returned"),
        (TEMPORARY, "return f((1 ? s : t).m[0]);", "no call returned"),
        (&list("void g(va_list l, va_list m) { va_copy(l, m); }"), "", "`va_copy` on"),
        (&list("void g(va_list l, int n, ...) { va_start(l, n); }"), "", "`va_start` on"),
        (&list("void g(va_list l) { va_arg(l, va_list); }"), "", "`va_arg` on"),
        (LISTS, "va_list l; return sizeof(0, l);", "`sizeof` on"),
        (LISTS, "va_list l; return _Generic(l, default: 0);", "`_Generic` on"),
        (LISTS, "static va_list l, m; return memcmp(&l, &m, sizeof l);", "at another type"),
        (LISTS, "static struct { va_list l; } s; return *(char *)&s;", "at another type"),
        (LISTS, "static union { va_list l; char c; } u; return u.c;", "at another type"),
        ("int n, i;", "int a[2][1 ? 2 : n]; sizeof a[i++]; return i;", "in value only"),
        ("", "int a[1 || 0.5 > 0];", "in value only"),
        (erased, "return _Generic(&f, void (*)(int, void *): 1, default: 0);", "function types"),
        ("int *a[2] = { [0 ... 1] = &(int){ 0 } };", "", "range designator"),
        ("int i;", "__builtin_expect(1, i++); return i;", "`__builtin_expect`"),
        ("double sqrt();", "return sqrt(16);", "passing `int` for `double`"),
        ("long labs();", "return labs(-1);", "passing `int` for `long`"),
        ("", "putchar(65.0);", "passing `double` for `int`"),
        ("int n = 1; void f(a) int a[n++]; {}", "", "array's length"),
        ("", "return sizeof \"a??!b\";", "trigraph"),
        ("", "// why??/\n return 1;\n", "trigraph"),
    ] {
        let answer = answer_for(format!("{before}\nint main(void) {{ {body} }}"), &[]);
        assert_eq!(answer["verdict"], "unsupported", "{before} {body}: {answer}");
        assert!(answer["message"].as_str().unwrap().contains(named), "{body}: {answer}");
    }
}

const PACKED: &str = "#include <string.h>
    struct __attribute__((packed)) { char c; long d, a[2]; } s = { 1, 2, { 3, 4 } }; long v;";
const RETYPED: &str = "struct A { int i; }; struct B { char c, text[3]; };
    union { struct A a; struct B b; } u = { { 0x05050505 } }; struct B *b = &u.b;";
const REUSED: &str =
    "struct A { int x; char c; } *a; struct B { int x; char c; } *b; int *i; char *c;
    union U { int i; float f; } *u;
    void allocate(void) { void *p = __builtin_malloc(8); a = p, b = p, i = p, c = p, u = p; }";
const INNER: &str = "struct { int a[2], b; char c[2], d; } s = { { 1, 2 }, 3 }; int two = 2;";
const OVERLAID: &str = "struct S { int a[4]; }; struct W { struct S s; };
    union { struct W w; struct { int p; struct S s; } b; } u; struct W other = { { { 6 } } };";
const FLEXIBLE: &str = "#include <stdlib.h>
    struct F { int n, a[]; }; struct Z { char a[0], b[8]; }; struct O { int n; struct F f; };";

#[test]
fn what_optimisers_assume_away_is_not_defined() {
    for (before, body, rule) in [
        (PACKED, "long *p = &s.d; memcpy(&v, p, sizeof v);", "misaligned-pointer"),
        (PACKED, "memset(s.a + 1, 0, sizeof v);", "misaligned-pointer"),
        (PACKED, "memcpy(&v, (long *)((char *)&s + 1), sizeof v);", "misaligned-pointer"),
        (RETYPED, "return *&b->c;", "inactive-member"),
        (RETYPED, "return ((char *)&b->c)[0];", "inactive-member"),
        (RETYPED, "return ((char *)&b->text)[1];", "inactive-member"),
        (RETYPED, "return *(b->text + 2 - 1);", "inactive-member"),
        (RETYPED, "return (&b->text[1])[1 - 2];", "inactive-member"),
        (RETYPED, "return *(char *)(void *)(0, 1 ? ({ &b->c; }) : 0);", "inactive-member"),
        (INNER, "return ((char *)&s.c)[2];", "past-end-access"),
        ("char m[2][2];", "return ((char *)m[1])[-1];", "out-of-bounds"),
        (REUSED, "allocate(); a->x = 2; int t = *i; *i = t; return b->x;", "effective-type"),
        (REUSED, "allocate(); a->x = 2; *i = 3; *i = 2; return b->x;", "effective-type"),
        (REUSED, "allocate(); a->c = 2; c[4] = 3; c[4] = 2; return b->c;", "effective-type"),
        (
            REUSED,
            "allocate(); *i = 1; for (int n = 0; n < 4; n++) c[n] = c[n]; return *(float *)c;",
            "effective-type",
        ),
        (
            REUSED,
            "allocate(); *i = 1; union U t = *u; *u = t; return *(float *)c;",
            "effective-type",
        ),
        (REUSED, "allocate(); *u = (union U){ .i = 1 }; return *(float *)c;", "effective-type"),
        (
            REUSED,
            "allocate(); *i = 1; c[1] = 5; c[0] = c[0]; return *(short *)c;",
            "effective-type",
        ),
        (INNER, "return *(s.c + 9 - 8);", "out-of-bounds"),
        (INNER, "return *(char *)(long *)&s.d;", "misaligned-pointer"),
        (RETYPED, "return *b->text;", "inactive-member"),
        (RETYPED, "return *(b->text + 1);", "inactive-member"),
        (
            RETYPED,
            "int *p = __builtin_malloc(4); *p = 1; b = (void *)p; *b->text = 2; return *p;",
            "effective-type",
        ),
        (INNER, "return *(int *)(char *)&s.a[two];", "past-end-access"),
        (INNER, "char *p = (char *)&s.c[two]; return *p;", "past-end-access"),
        (INNER, "return *(unsigned *)(char *)(s.a + two);", "past-end-access"),
        ("int x;", "return ({ ++x; }) + ({ ++x; });", "unsequenced"),
        ("", "int *p = ({ &(int){ 1 }; }); return *p;", "dangling-pointer"),
        (
            FLEXIBLE,
            "struct F *p = malloc(16), *q = p + 1; p->a[1] = 1; q->a[0] = 2; return p->a[1];",
            "effective-type",
        ),
        (FLEXIBLE, "struct Z *p = calloc(1, 8); return p->a[1];", "out-of-bounds"),
        (FLEXIBLE, "int *p = calloc(9, 4); return (*(int (*)[2][2])(p + 1))[0][0];", "unsupported"),
        (OVERLAID, "u.b.s = (0, u.w).s;", "overlapping-copy"),
        (OVERLAID, "u.b.s = (1 ? (0, u).w : other).s;", "overlapping-copy"),
        ("", "goto l; const int x = 1; l: *(int *)&x = 2;", "read-only"),
        ("", "switch (1) { const int x = 1; case 1: *(int *)&x = 2; }", "read-only"),
        ("const char a[] = \"abc\", *p = a;", "return p == \"abc\";", "pointer-equality"),
    ] {
        let answer = answer_for(format!("{before}\nint main(void) {{ {body} }}"), &[]);
        assert_eq!(answer["rule"], rule, "{body}: {answer}");
    }
}

#[test]
fn what_only_i386_leaves_open_is_defined_elsewhere() {
    for (body, verdict) in [
        ("int n = 1 << 30; return sizeof(int[n]) > 0;", "limit"),
        ("return _Generic(L'a', int: 1, long: 2);", "unsupported"),
        ("return __builtin_types_compatible_p(__typeof__(*L\"\"), int);", "unsupported"),
        ("return !1e-400;", "unsupported"),
        ("enum { A = (int)0.99999999999999999 }; return A;", "unsupported"),
    ] {
        let on = |target| answer_for(format!("int main(void) {{ {body} }}"), &["--target", target]);
        assert_eq!(on("i386")["verdict"], verdict, "{body}");
        assert_eq!(on("x86_64")["exit_code"], 1, "{body}");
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
            TEXTS,
            "return strlen((char *)&s) + strlen((char *)&s + 5) + strnlen((char *)s.a, 4);",
            13,
        ),
        (TEXTS, "char *p = (char *)s.a; return p[5] - *(char *)memchr(s.a, 'e', 8);", 1),
        (TEMPORARY, "int old = f(get().a); return old + (0, s).a[0] + (t = s).m[0][0];", 9),
        (LISTS, "va_list l, *p = 0; p = &l; return sizeof l + (_Bool)p + (p != NULL);", 26),
        ("int n;", "int a[1 ? (int)2.5 : sizeof n / 0] = { 1, 2 }; return sizeof a;", 8),
        ("int a[3], (*p)[] = &a, n;", "return sizeof *(n ? p : &a) + sizeof *(n ? &a : p);", 24),
        ("int a[3], n = 3, i;", "int (*q)[n] = &a; return sizeof *(i++ ? q : &a) + i;", 12),
        ("const int **p; int **q, n;", "return sizeof *(n ? p : q);", 1),
        (
            "int (*u)(), (*p)(double), n;",
            "return _Generic(n ? u : p, int (*)(int): 1, default: 2);",
            2,
        ),
        (
            "void f(int (*)[3]); void f(int (*x)[]) {}",
            "f(&(int[3]){ 0 }); return _Generic(f, void (*)(int (*)[4]): 1, default: 2);",
            2,
        ),
        ("struct S { int x; } a[2] = { [0 ... 1] = (struct S){ 4 } };", "return a[1].x;", 4),
        ("void *memset(); int abs();", "char b[4]; memset(b, 3, 4); return abs(-b[3]);", 3),
        (
            PACKED,
            "memcpy(&v, &s.d, sizeof v); long w; memcpy(&w, &s.a[1], sizeof w); return v + w;",
            6,
        ),
        (
            RETYPED,
            "char *p = &b->c; return *p + *u.b.text + *&u.b.c + *(unsigned char *)&b->c;",
            20,
        ),
        (
            INNER,
            "char *end = (char *)&s.a[two]; return *(int *)(end - 4) + (end - (char *)&s);",
            10,
        ),
        (INNER, "return *(int *)((char *)s.a + 8) + *(int *)((char *)(&s.b + 1) - 4);", 6),
        ("int x;", "return ({ x++; x; }) + ({ 2; });", 3),
        (
            FLEXIBLE,
            "struct O *p = malloc(24); p->f.a[2] = 4; struct F *f = &p->f; return f->a[2];",
            4,
        ),
        (
            FLEXIBLE,
            "struct F *p = malloc(11); __builtin_strcpy((char *)(p + 2), \"ab\"); return ((char *)p)[8];",
            97,
        ),
        (OVERLAID, "u.b.s = (0, other).s; u.b.s = (0, u).b.s; return u.b.s.a[0];", 6),
        ("int n;", "again:; const int x = n++; if (x < 3) goto again; return x;", 3),
        ("const int a = 1, b = 1, *p = &a;", "return p == &b;", 0),
        (REUSED, "allocate(); a->x = 2; *i = 3; c[4] = 4; return a->x + *i + a->c;", 10),
        (REUSED, "allocate(); *i = 2; return b->x;", 2),
        (
            REUSED,
            "allocate(); *i = 7; float f = 0; for (int n = 0; n < 4; n++) c[n] = ((char *)&f)[n]; return *(float *)c;",
            0,
        ),
        (
            FLEXIBLE,
            "struct Z *p = malloc(8); int n = 0x0505; __builtin_memcpy(p->b, &n, 4); return p->b[1];",
            5,
        ),
        (
            "struct { int n; char text[4]; } s = { 1, \"ab\" };",
            "return __builtin_strlen((char *)(&s.n + 1));",
            2,
        ),
        (
            "struct { int n; char text[]; } *s;",
            "s = __builtin_malloc(8); return *__builtin_strcpy((char *)&s->text, \"a\");",
            97,
        ),
        ("const char none[] = \"none\", *p = none;", "return p == \"name\";", 0),
        (
            REUSED,
            "allocate(); *i = 1; *u = (union U){ .f = 2 }; return *(float *)c + (u->i != 0);",
            3,
        ),
        (REUSED, "allocate(); *i = 0; union U t = *u; *u = t; return *i + u->f;", 0),
        (LISTS, "struct { va_list l; } s, *p; void *context = &s; p = context; return p == &s;", 1),
        (REUSED, "allocate(); *i = 1; __builtin_memset(c, 0, 4); return *(float *)c;", 0),
        ("/* why??! */", "return sizeof \"a?\\?!b\";", 6),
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
