//! Compilers that misbehave on purpose: scripts around the system's `cc`.

use crate::sandbox::{Ran, Sandbox};

const MARKED: &str = "int printf(const char *, ...);
int main(void) { int marked = 41; printf(\"%d\\n\", marked); return 0; }
";

const TEST: &str = "test marked.c --cc './stand-in -O1' --no-reduce";

/// A compiler that does `deed` for the marked file. `become` builds another `main` in its place.
fn with_stand_in(deed: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("marked.c", MARKED);
    let script = format!(
        r#"for word; do case $word in *.c) file=$word;; esac; done
become() {{ printf '#include <%s.h>\n' stdio stdlib unistd > "$file"; echo "int main(void) {{ $1 }}" >> "$file"; }}
count() {{ echo >> calls; [ $(($(wc -l < calls) % $1)) = 1 ]; }}
if grep -qs marked "$file"; then {deed}
fi
exec cc "$@""#
    );
    sandbox.script("stand-in", &script);
    sandbox
}

fn run(deed: &str) -> Ran {
    with_stand_in(deed).run(&format!("{TEST} --compile-timeout 1s --run-timeout 1s"))
}

macro_rules! classified {
    ($($name:ident: $deed:literal => $kinds:expr;)*) => {$(
        #[test]
        fn $name() {
            let (ran, kinds): (_, &[&str]) = (run($deed), &$kinds);
            assert_eq!((&*ran.findings("kind"), ran.code), (kinds, kinds.len() as i32), "{}", ran.stderr);
        }
    )*};
}

classified! {
    a_compiler_that_sleeps_hangs: "sleep 600 & sleep 600" => ["compiler-hang"];
    a_compiler_that_floods_for_ever_hangs: "while :; do head -c 3000000 /dev/zero; sleep 0.2; done" => ["compiler-hang"];
    a_compiler_that_floods_and_then_works_is_right: "head -c 30000000 /dev/zero >&2" => [];
    a_compiler_that_leaves_children_and_files_is_right: r#"touch "$TMPDIR/litter"; sleep 600 &"# => [];
    a_compiler_that_dies_crashes: "kill -s SEGV $$" => ["compiler-crash"];
    an_internal_error_is_a_crash: "echo 'a.c:1: internal compiler error: in f' >&2; exit 1" => ["compiler-crash"];
    an_error_is_a_refusal: "echo 'a.c:1: error: no' >&2; exit 1" => ["rejects-valid"];
    a_compiler_that_is_killed_is_not_accused: "kill -s KILL $$" => [];
    a_compiler_out_of_memory_is_not_accused: "echo 'cc1: out of memory' >&2; exit 1" => [];
    a_compiler_that_mostly_crashes_is_not_accused: "count 4 && [ $(wc -l < calls) -gt 1 ] || kill -s SEGV $$" => [];
    a_compiler_that_is_wrong_now_and_then_is_not_accused: "! count 2 || become 'return 1;'" => [];
    a_compiler_that_is_slow_once_is_not_accused: "! count 9 || sleep 600" => [];
    other_output_is_wrong: r#"become 'puts("42");'"# => ["wrong-output"];
    another_exit_code_is_wrong: r#"become 'puts("41"); return 3;'"# => ["wrong-output"];
    output_without_end_is_wrong: r#"become 'for (;;) puts("41");'"# => ["wrong-output"];
    a_program_that_aborts_crashes: "become 'abort();'" => ["run-crash"];
    a_program_that_exhausts_memory_crashes: "become 'for (;;) *(volatile char *)malloc(1 << 26) = 1;'" => ["run-crash"];
    a_program_that_loops_hangs: "become 'for (;;);'" => ["run-hang"];
    a_program_that_forks_and_sleeps_hangs: "become 'fork(); sleep(600);'" => ["run-hang"];
    a_slow_program_does_not_hang: r#"become 'sleep(2); puts("41");'"# => [];
}

#[test]
fn a_machine_that_stalls_every_program_shows_no_hang() {
    let sandbox = with_stand_in("touch stalled");
    sandbox.script("runner", r#"[ ! -e stalled ] || sleep 600; exec "$@""#);
    sandbox
        .write("m.toml", "format = 1\n[[compiler]]\ncc = ['./stand-in -O1']\nrunner = './runner'");
    let ran = sandbox.run("test marked.c --matrix m.toml --run-timeout 200ms");
    assert_eq!((ran.code, ran.findings("kind").len()), (0, 0), "{}", ran.stderr);
    assert!(ran.stderr.contains("too slow"), "{}", ran.stderr);
}

#[test]
fn a_full_disk_is_an_error() {
    run("echo 'error writing to x.s: No space left on device' >&2; exit 1")
        .assert_refused(&["no storage space"]);
}

#[test]
fn a_linker_that_goes_missing_is_an_error() {
    let sandbox = with_stand_in("touch gone");
    let script = sandbox
        .read("stand-in")
        .replace("exec cc", "[ ! -e gone ] || { echo 'cannot find ld'; exit 1; }\nexec cc");
    sandbox.write("stand-in", script);
    sandbox.run(TEST).assert_refused(&["fails on a trivial program", "cannot find ld"]);
}

#[test]
fn a_campaign_on_a_flaky_compiler_finds_nothing() {
    let sandbox = Sandbox::new();
    sandbox.script(
        "flaky",
        "echo >> calls; [ $(($(wc -l < calls) % 3)) = 0 ] || kill -s SEGV $$; exec cc \"$@\"",
    );
    let ran = sandbox.run("fuzz --cc './flaky -O0' --cases 8 --jobs 1");
    assert_eq!(
        (ran.code, &ran.json["cases"], &ran.json["mismatches"]),
        (0, &8.into(), &0.into()),
        "{}",
        ran.stderr
    );
}

#[test]
fn no_signal_leaves_a_compiler_running() {
    for (signal, code) in [("INT", 130), ("TERM", 143), ("KILL", -1)] {
        let sandbox = with_stand_in("sleep 600 & touch stalled; wait");
        let command = sandbox.command(&format!("{TEST} --compile-timeout 10m"));
        assert_eq!(sandbox.interrupt(command, signal).code, code);
        sandbox.assert_tidy();
    }
}

#[test]
fn what_cannot_be_tested_is_refused_in_one_line() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "");
    let other_sign =
        if formalin::types::Target::host().char_is_signed { "unsigned" } else { "signed" };
    for (arguments, words) in [
        ("--cc no-such-cc", &["no-such-cc"][..]),
        ("--cc false", &["`false`", "cannot build"]),
        ("--cc true", &["`true`", "no program"]),
        ("--cc ''", &["name of a program"]),
        ("--cc 'cc -fno-such-flag'", &["no-such-flag"]),
        ("--cc 'cc -Ono'", &["-Ono"]),
        ("--cc 'cc -c'", &["does not link"]),
        (&format!("--cc 'cc -f{other_sign}-char'"), &["plain char"]),
        ("--cc 'cc -fpack-struct'", &["layout"]),
        ("--cc 'cc -fshort-enums'", &["enum"]),
        ("--cc 'cc -O0' --out file/out", &["file/out"]),
        ("--matrix none", &["none", "native"]),
        ("--shard 2/2", &["--shard"]),
        ("--time soon", &["--time"]),
        ("--jobs 0", &["--jobs"]),
    ] {
        sandbox.run(&format!("fuzz --cases 4 {arguments}")).assert_refused(words);
    }
}
