//! Files as people save them, the preprocessor's flags, and the limits on input.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use super::refusals::nestings;
use super::{answer, answer_for, check};
use crate::support::have;

const FAULTY: &str =
    "int main(void) {\n  /* note */ int zero = 0; // note\n  return 1 / zero;\n}\n";

#[test]
fn the_form_of_a_file_changes_nothing() {
    for head in ["\n", "#include <stdio.h>\n"] {
        let text = format!("{head}{FAULTY}");
        let latin1 = text.replace("note", "\u{e9}t\u{e9}").chars().map(|c| c as u8).collect();
        let forms = [
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.trim_end().into(),
        ];
        for form in forms.map(String::into_bytes).into_iter().chain([latin1]) {
            let answer = answer_for(&form, &[]);
            assert_eq!(answer["rule"], "division-by-zero", "{answer}");
            assert_eq!((&answer["line"], &answer["column"]), (&4.into(), &12.into()), "{answer}");
        }
    }
}

#[test]
fn utf_16_is_refused_by_name() {
    for text in [FAULTY.to_owned(), format!("\u{feff}{FAULTY}")] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let answer = answer_for(text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>(), &[]);
            assert_eq!(answer["verdict"], "ill-formed");
            assert!(answer["message"].as_str().unwrap().contains("UTF-16"), "{answer}");
        }
    }
}

#[test]
fn output_that_is_not_utf_8_is_also_given_exactly() {
    let answer = answer_for(b"int main(void) { __builtin_puts(\"\xe9\"); }", &[]);
    assert_eq!(answer["stdout_hex"], "e90a");
}

#[test]
fn headers_and_macros_come_from_the_flags() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("my headers")).unwrap();
    fs::write(folder.path().join("my headers/far.h"), "#define FAR 30\n").unwrap();
    fs::write(folder.path().join("near.h"), "#define NEAR 10\n").unwrap();
    let text =
        "#include <far.h>\n#include \"near.h\"\nint main(void) { return FAR + NEAR + N + FLAG; }";
    for name in ["-o.c", "@a.c", "a \"b\".c"] {
        fs::write(folder.path().join(name), text).unwrap();
        let flags = ["-I", "my headers", "-DN=1", "-D", "FLAG", "--", name];
        let output = check().current_dir(&folder).args(flags).output().unwrap();
        assert_eq!(
            output.stdout, b"defined: the program prints nothing and exits with code 42\n",
            "{output:?}"
        );
    }
}

#[test]
fn standard_input_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("input");
    fs::write(&file, format!("#include <stdio.h>\n{FAULTY}")).unwrap();
    let output = check().arg("-").stdin(fs::File::open(file).unwrap()).output().unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("4 |   return 1 / zero;"));
}

#[test]
fn a_missing_file_or_preprocessor_is_named() {
    let complaint = |command: &mut Command| {
        let output = command.output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b""[..]));
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(complaint(check().arg("no such file.c")).contains("no such file.c: cannot read"));
    let file = crate::support::repository("tests/language/gnu.c");
    let nowhere = [("PATH", ""), ("XDG_CACHE_HOME", "/no/such/folder")];
    assert!(complaint(check().arg(file).envs(nowhere)).contains("neither gcc nor clang"));
}

#[test]
fn a_file_preprocessed_with_the_systems_headers_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let (source, preprocessed) = (folder.path().join("a.c"), folder.path().join("a.i"));
    let headers = ["assert", "math", "stdint", "stdio", "stdlib", "string"]
        .map(|name| format!("#include <{name}.h>\n"));
    let main = "int main(void) { char *p = malloc(3); assert(p); printf(\"%zu\", strlen(strcpy(p, \"ab\"))); }";
    fs::write(&source, headers.concat() + main).unwrap();
    for compiler in ["gcc", "clang-19"].into_iter().filter(|compiler| have(&[compiler])) {
        for flags in [&["-O0"][..], &["-O2", "-D_GNU_SOURCE"], &["-P"]] {
            let mut command = Command::new(compiler);
            command.arg("-E").args(flags).arg(&source).arg("-o").arg(&preprocessed);
            assert!(command.stderr(Stdio::null()).status().unwrap().success());
            let answer = answer(&preprocessed, &[]);
            assert_eq!(answer["stdout"], "2", "{compiler} {flags:?}: {answer}");
        }
    }
}

#[test]
fn a_choice_of_attributes_by_compiler_is_the_same_program() {
    let text = "#ifdef __clang__\n__attribute__((noinline))\n#else\n__attribute__((noipa))\n#endif\nint main(void) {}";
    assert_eq!(answer_for(text, &[])["verdict"], "defined");
}

#[test]
fn nesting_within_the_limit_runs() {
    for text in nestings(1900) {
        let answer = answer_for(&text, &[]);
        assert_eq!(answer["exit_code"], 0, "{}: {answer}", &text[..150]);
    }
}

#[test]
fn endless_input_meets_a_limit() {
    assert_eq!(answer(Path::new("/dev/zero"), &[])["rule"], "source-limit");
    let doubling: String = (0..40).map(|n| format!("#define M{} M{n} M{n}\n", n + 1)).collect();
    let flood = format!("#define M0 \"{}\"\n{doubling}M40", "x".repeat(4000));
    assert_eq!(answer_for(flood, &[])["rule"], "source-limit");
}
