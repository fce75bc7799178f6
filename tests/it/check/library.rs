//! Calls of the C library that are not defined, or large. tests/language/library.c has the others.

use formalin::frontend::parse;
use formalin::model::{Rule, Rules};
use formalin::oracle::judge;
use formalin::types::Target;

#[test]
fn misuse_of_the_library_breaks_its_rule() {
    for (body, rule) in [
        ("return __builtin_clz(0);", Rule::Unreachable),
        ("return __builtin_isdigit(300);", Rule::Conversion),
        ("return __builtin_isdigit('1');", Rule::LibraryResult),
        ("return __builtin_signbit(-1.0f) > 0;", Rule::LibraryResult),
        ("return __builtin_copysign(1, __builtin_nan(\"\"));", Rule::NanBits),
        ("return __builtin_atoi(\"2147483648\");", Rule::Conversion),
        ("const int sum = 0; __builtin_add_overflow(1, 1, (int *)&sum);", Rule::ReadOnly),
        ("return __builtin_strdup(\"a\")[2];", Rule::PastEnd),
        ("__builtin_trap();", Rule::Unsupported),
        ("double abs(double); return abs(-1);", Rule::Unsupported),
        ("void *malloc(unsigned); malloc(1);", Rule::Unsupported),
        ("extern void *stdout; void *out = stdout; fputs(\"\", out);", Rule::Unsupported),
        (
            "void f(int n, int a[static n]); int a[1]; f(2, a); } void f(int n, int a[static n]) {",
            Rule::OutOfBounds,
        ),
        (
            "void f(char *, ...); f(\"%d\", 1); } void f(char *s, ...) { __builtin_va_list l; \
             __builtin_va_start(l, s); vprintf(s, l); vprintf(s, l);",
            Rule::Variadic,
        ),
    ] {
        let program = parse(&format!("int main(void) {{ {body} }}"), Target::X86_64).unwrap();
        let verdict = judge(&program, Rules::C11);
        assert_eq!(verdict.diagnostic().map(|why| why.rule), Some(rule), "{body}: {verdict:?}");
    }
}

#[test]
fn long_strings_can_be_searched() {
    let text = "#include <string.h>
        char a[2 << 20], b[1 << 20];
        int main(void) {
          memset(a, 'a', sizeof a - 2), memset(b, 'a', sizeof b - 2);
          a[sizeof a - 2] = b[sizeof b - 2] = 'b';
          int found = strstr(a, b) == a + sizeof b;
          memset(b, 'b', sizeof b - 1);
          return found + (strcspn(a, b) == sizeof a - 2);
        }";
    assert_eq!(super::answer_for(text, &[])["exit_code"], 2);
}
