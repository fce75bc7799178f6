//! `reduce` on files that the oracle cannot judge, and with the user's own script.

use crate::sandbox::Sandbox;

/// It has no `main`, and a header of its own.
const LIBRARY: &str = r#"#include <stdio.h>
#include "queue.h"
/* Runs every callback. */
static int total(const struct queue *queue) {
  int sum = 0;
  for (int i = 0; i < LENGTH; i++) sum += queue->weights[i] * (2 + 3);
  return sum;
}
int drain(struct queue *queue, callback notify) {
  if (!queue) goto done;
  printf("%d\n", total(queue));
  __asm__("" : : "r"(notify));
  notify(queue->weights[0]);
done:
  return 0;
}
"#;

fn library() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("library.c", LIBRARY);
    let header = "#define LENGTH 4\ntypedef void (*callback)(int);\nstruct queue { int weights[LENGTH]; };\n";
    sandbox.write("queue.h", header);
    // It crashes on a file, valid or not, that has a `goto` and a typedef of a pointer to a function.
    sandbox.script(
        "cc",
        r#"case " $* " in *" -E "*|*" -fsyntax-only "*) exec cc "$@";; esac
           for word; do case $word in -I*) folders="$folders $word";; *.c)
             text=$(cc -w -E -P $folders "$word" 2>/dev/null | tr '\n' ' ')
             if echo "$text" | grep -w goto | grep -qE 'typedef[^;]*\( *\* *\w+ *\) *\('; then
               echo 'internal compiler error: in lower_goto' >&2; exit 4
             fi;; esac; done
           exec cc "$@""#,
    );
    sandbox
}

#[test]
fn a_crash_without_main_comes_down_to_valid_c_that_stands_alone() {
    let sandbox = library();
    let ran = sandbox.run("reduce library.c --cc './cc -O0' -o small.c --report report");
    assert_eq!(ran.json["kind"], "compiler-crash", "{}", ran.stderr);
    let small = sandbox.read("small.c");
    assert!(ran.json["tokens"].as_u64().unwrap() <= 24 && !small.contains('#'), "{small}");
    let strict = ["-fsyntax-only", "-Werror=implicit-int", "small.c"];
    assert!(sandbox.program("cc").args(strict).output().unwrap().status.success(), "{small}");
    let script = sandbox.program(sandbox.path("report/reproduce.sh")).output().unwrap();
    assert_eq!(script.status.code(), Some(1));
    assert_eq!(sandbox.read("library.c"), LIBRARY);
}

#[test]
fn test_finds_a_crash_on_a_file_that_has_no_verdict() {
    let sandbox = library();
    let ran = sandbox.run("test library.c --cc './cc -O0' --no-reduce");
    assert_eq!((ran.code, ran.findings("kind")), (1, vec!["compiler-crash"]));
    assert!(!sandbox.read(ran.findings("source")[0]).contains("#include"));
    assert_eq!(sandbox.run("test library.c --cc 'cc -O0'").code, 3);
}

#[test]
fn a_script_decides_alone_if_the_oracle_cannot_guard() {
    let sandbox = library();
    sandbox.script("check", "grep -q 'goto done' library.c && grep -q 'weights' library.c");
    let ran = sandbox.run("reduce library.c --test check --keep-names --cc 'cc -O0' -o small.c");
    assert_eq!(
        (&ran.json["guarded"], &ran.json["tokens"]),
        (&false.into(), &3.into()),
        "{}",
        ran.stderr
    );
    assert_eq!(ran.stderr.matches("cannot guard").count(), 1, "{}", ran.stderr);
}

#[test]
fn every_step_of_a_script_stays_defined_if_the_input_is() {
    let sandbox = Sandbox::new();
    let text = "int main(void) { int unused = 5, divisor = 2 + 2, total = 8; return total / divisor - 2; }\n";
    sandbox.write("in.c", text);
    sandbox.script("check", "grep -q '/ *divisor' in.c");
    let ran = sandbox.run("reduce in.c --test ./check --keep-names --cc 'cc -O0' -o small.c");
    let small = sandbox.read("small.c");
    assert!(ran.json["guarded"] == true && !small.contains("unused"), "{small}");
    assert_eq!(sandbox.run("check small.c").json["verdict"], "defined", "{small}");
}

#[test]
fn a_script_that_cannot_serve_is_refused_with_the_cause() {
    let sandbox = library();
    sandbox.write("plain", "#!/bin/sh\n");
    sandbox.script("failing", "echo 'no such compiler' >&2; exit 3");
    sandbox.script("hanging", "sleep 600");
    for (script, cause) in [
        ("absent", "cannot read"),
        ("plain", "not executable"),
        ("failing", "exit code 3, and says \"no such compiler\""),
        ("hanging --test-timeout 1s", "hangs"),
    ] {
        sandbox
            .run(&format!("reduce library.c -o small.c --test {script}"))
            .assert_refused(&[cause]);
    }
    assert!(!sandbox.path("small.c").exists());
}
