//! `formalin install`, with a stand-in for micromamba, and `--matrix newest`.

use std::process::Command;

use crate::sandbox::{Ran, Sandbox};
use crate::support::{have, locate, repository};

/// A package manager that makes an environment around the system's `cc`, and then does `deed`.
fn with_manager(name: &str, deed: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let script = format!(
        r#"echo "$@" >> calls
while [ "$1" != --prefix ]; do shift; done
driver=$2/bin/x86_64-conda-linux-gnu-gcc
mkdir -p "$2/bin"
printf '#!/bin/sh\ncase $* in *--version) echo gcc %s.0; exit; esac\nexec cc "$@"\n' "${{3#*=}}" > "$driver"
chmod +x "$driver"
{deed}"#
    );
    sandbox.script(&format!("bin/{name}"), &script);
    // Only these, so that the machine's own package manager is never found.
    for tool in ["cc", "as", "ld", "mkdir", "chmod", "sleep", "touch"] {
        std::os::unix::fs::symlink(locate(tool).unwrap(), sandbox.path("bin").join(tool)).unwrap();
    }
    sandbox
}

fn command(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = sandbox.command(arguments);
    command.env("PATH", sandbox.path("bin")).env("XDG_CACHE_HOME", sandbox.path("cache"));
    command
}

fn run(sandbox: &Sandbox, arguments: &str) -> Ran {
    command(sandbox, arguments).output().unwrap().into()
}

/// How many links and environments there are.
fn stored(sandbox: &Sandbox) -> [usize; 2] {
    let folder = sandbox.path("cache/formalin/compilers");
    ["bin", "envs"].map(|name| std::fs::read_dir(folder.join(name)).unwrap().count())
}

fn compilers(ran: &Ran) -> Vec<&str> {
    let all = ran.json["compilers"].as_array().unwrap_or_else(|| panic!("{}", ran.stderr));
    all.iter().map(|it| it["compiler"].as_str().unwrap()).collect()
}

#[test]
fn an_installed_compiler_is_found_by_its_name() {
    let sandbox = with_manager("conda", "");
    run(&sandbox, "doctor --cc gcc-99").assert_refused(&["formalin install gcc-99"]);
    let ran = run(&sandbox, "install gcc-99.1 gcc-100 gcc-99.1");
    assert_eq!(ran.json["installed"][1]["version"], "gcc 100.0", "{}", ran.stderr);
    let calls = sandbox.read("calls");
    assert_eq!(calls.matches("--override-channels --channel conda-forge").count(), 2, "{calls}");
    assert_eq!(compilers(&run(&sandbox, "doctor --cc gcc-99.1")), ["gcc-99.1"]);
    assert_eq!(compilers(&run(&sandbox, "doctor"))[..2], ["gcc-100", "gcc-99.1"]);
    assert_eq!(compilers(&run(&sandbox, "doctor --matrix newest"))[0], "gcc-100");
    assert_eq!(run(&sandbox, "install --force gcc-100").code, 0);
    assert_eq!((stored(&sandbox), sandbox.read("calls").lines().count()), ([2, 2], 3));
    assert_eq!(run(&sandbox, "install --remove gcc-100").json["removed"][0], "gcc-100");
    assert_eq!(stored(&sandbox), [1, 1]);
}

#[test]
fn an_install_that_fails_says_why_and_leaves_nothing() {
    for (manager, deed, said) in [
        ("other", "", "micromamba, mamba and conda"),
        ("mamba", "echo 'nothing\nprovides it' >&2; exit 1", "nothing provides it"),
        ("micromamba", "echo 'exit 1' > \"$driver\"", "cannot install gcc-99"),
    ] {
        let sandbox = with_manager(manager, deed);
        run(&sandbox, "install gcc-99").assert_refused(&[said]);
        assert_eq!(stored(&sandbox), [0, 0]);
    }
    let sandbox = with_manager("micromamba", "");
    for name in ["tcc-1", "gcc", "gcc-../x", "gcc-16=x"] {
        run(&sandbox, &format!("install {name}")).assert_refused(&["such as gcc-16"]);
    }
}

#[test]
fn an_install_that_is_interrupted_leaves_nothing() {
    for (signal, code) in [("INT", 130), ("TERM", 143), ("KILL", -1)] {
        let sandbox = with_manager("micromamba", "[ -e stalled ] || { touch stalled; sleep 600; }");
        assert_eq!(sandbox.interrupt(command(&sandbox, "install gcc-99"), signal).code, code);
        sandbox.assert_tidy();
        assert_eq!(stored(&sandbox), [0, usize::from(signal == "KILL")]);
        assert_eq!((run(&sandbox, "install gcc-98").code, stored(&sandbox)), (0, [1, 1]));
    }
}

#[test]
fn the_newest_compilers_are_tested() {
    if !have(&["gcc-16", "clang-23"]) {
        return;
    }
    let sandbox = Sandbox::new();
    let doctor = sandbox.run("doctor --cc gcc-16 --cc clang-23");
    assert_eq!(compilers(&doctor), ["gcc-16", "clang-23"]);
    for (bug, maker) in [("gcc-write-back", "gcc"), ("clang-licm-retype", "clang")] {
        let file = repository(&format!("corpora/bugs/{bug}.c"));
        let ran = sandbox.run(&format!("test {file:?} --matrix newest --no-reduce --out {maker}"));
        let accused = ran.findings("compiler");
        assert!(accused.iter().any(|it| it.starts_with(maker)), "{}", ran.stderr);
    }
}
