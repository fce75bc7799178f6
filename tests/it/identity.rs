//! Which mismatches are one bug, and which of them a baseline excuses.

use serde_json::{Value, json};

use crate::findings::with_known_bugs;
use crate::sandbox::{Ran, Sandbox};
use crate::support::{have, repository};

/// A compiler whose optimiser takes each `(char)N` for `(char)0`, unless it has the flag for `N`.
fn write_compiler(sandbox: &Sandbox, real: &str, faults: &[(u8, &str)]) {
    let fault = |(number, cure): &(u8, &str)| {
        format!(
            r#"case " $* " in *" {cure} "*|*" -O0 "*) ;; *) [ -z "$file" ] || sed -i 's/(char){number}/(char)0/g' "$file";; esac
"#
        )
    };
    let faults: String = faults.iter().map(fault).collect();
    let file = "for word; do case $word in *.c) file=$word;; esac; done";
    sandbox.script("cc", &format!("{file}\n{faults}exec {real} \"$@\""));
}

fn program(value: &str) -> String {
    format!(
        "int printf(const char *, ...);\nint main(void) {{ printf(\"%d\", {value}); return 0; }}"
    )
}

fn all(ran: &Ran, field: &str) -> Value {
    let findings = ran.json["findings"].as_array().unwrap_or_else(|| panic!("{}", ran.stderr));
    findings.iter().map(|finding| finding[field].clone()).collect()
}

#[test]
fn a_rare_bug_is_found_among_the_hits_of_a_frequent_one_that_looks_the_same() {
    if !have(&["gcc-12"]) {
        return;
    }
    let sandbox = Sandbox::new();
    write_compiler(&sandbox, "gcc-12", &[(77, "-fno-tree-sra"), (88, "-fno-tree-phiprop")]);
    for number in 0..8 {
        let cast = if number == 6 { 88 } else { 77 };
        sandbox.write(&format!("in/{number}.c"), program(&format!("(char){cast} + {number}")));
    }
    let ran = sandbox.run("test in --cc './cc -O1' --no-reduce");
    assert_eq!(all(&ran, "cures"), json!([["-fno-tree-phiprop"], ["-fno-tree-sra"]]));
    assert_eq!(all(&ran, "count"), json!([1, 7]));
}

#[test]
fn an_entry_whose_program_is_fixed_excuses_nothing() {
    let sandbox = Sandbox::new();
    let compiler = |number| {
        let fault = format!("*.c) sed -i 's/(char){number}/(char)0/' \"$word\";;");
        sandbox.script(
            "cc",
            &format!("for word; do case $word in {fault} esac; done\nexec cc \"$@\""),
        );
        sandbox.write(&format!("{number}.c"), program(&format!("(char){number}")));
    };
    compiler(77);
    let first = sandbox.run("test 77.c --cc './cc -O0' --no-reduce --out first");
    sandbox.run("baseline known.toml first");
    compiler(88);
    let second = sandbox.run("test 88.c --cc './cc -O0' --no-reduce --baseline known.toml");
    assert_eq!((second.code, &second.json["fixed"]), (1, &all(&first, "id")));
    assert_ne!(second.findings("id"), first.findings("id"));
}

/// With what release 0.1.2 made of three known bugs: the folder `old`, and `old.toml`.
fn with_release_0_1_2() -> Sandbox {
    let bugs =
        ["sra-union-padding-hole", "tcc-bitfield-partial-init", "tcc-struct-return-12-bytes"];
    let sandbox = with_known_bugs(&bugs);
    for (from, to) in [("campaign-0.1.2", "old"), ("baseline-0.1.2.toml", "old.toml")] {
        let from = repository(&format!("tests/data/{from}"));
        assert!(sandbox.program("cp").arg("-R").arg(from).arg(to).status().unwrap().success());
    }
    sandbox
}

const OLD_IDS: [&str; 3] = ["gcc-tree-sra-union", "tcc-bit-field-init", "tcc-struct-by-value"];

#[test]
fn a_folder_of_release_0_1_2_keeps_its_findings() {
    let sandbox = with_release_0_1_2();
    let merged = sandbox.run("merge old --out all");
    assert_eq!((merged.code, merged.findings("id")), (1, OLD_IDS.into()));
    assert!(merged.findings("source").iter().all(|path| path.ends_with("reduced.c")));
    assert_eq!(sandbox.run("merge old --baseline old.toml --out known").code, 0);
    assert_eq!(sandbox.run("report old --baseline old.toml").code, 0);
    assert_eq!(sandbox.read("old/report.md").matches("(known)").count(), 3);
    assert_eq!(sandbox.run("baseline old.toml old").json["added"], json!([]));
    assert_eq!(sandbox.run("baseline new.toml old").json["added"], json!(OLD_IDS));
}

#[test]
fn a_baseline_of_release_0_1_2_excuses_its_bugs_and_no_regression_with_their_cure() {
    if !have(&["gcc-12", "tcc"]) {
        return;
    }
    let sandbox = with_release_0_1_2();
    write_compiler(&sandbox, "gcc-12", &[(77, "-fno-tree-sra")]);
    let union = "union { struct { char c; } s; int i; } u;";
    sandbox.write("in/regression.c", format!("{union}\n{}", program("u.s.c = (char)77")));
    let ran = sandbox.run("test in --cc './cc -O1' --cc 'tcc -O0' --no-reduce --baseline old.toml");
    assert_eq!((ran.code, all(&ran, "known")), (1, json!([false, true, true, true])));
    assert_eq!(ran.findings("id")[1..], OLD_IDS);
    assert!(ran.findings("id")[0].starts_with("gcc-tree-sra-union-"));
    assert!(sandbox.read(ran.findings("source")[0]).contains("(char)77"));
}
