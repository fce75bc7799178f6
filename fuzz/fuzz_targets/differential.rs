//! Tests the compilers that the environment names on a generated program, and crashes on a new
//! finding. The message names the reduced C file.

#![no_main]

use std::sync::LazyLock;

use arbitrary::Unstructured;
use formalin::differential::{Error, Tester};
use formalin::generate::generate;

unsafe extern "C" {
    safe fn _exit(status: std::ffi::c_int) -> !;
}

/// A broken environment says nothing about the input, so it must not leave an artifact. libFuzzer
/// would write one in its handler for `exit`.
fn give_up<T>(error: Error) -> T {
    eprintln!("error: {error}");
    _exit(2)
}

static TESTER: LazyLock<Tester> = LazyLock::new(|| Tester::from_env().unwrap_or_else(give_up));

libfuzzer_sys::fuzz_target!(init: eprintln!("{}", *TESTER), |data: &[u8]| {
    let case = generate(&mut Unstructured::new(data), TESTER.options());
    match TESTER.test(&case.program) {
        Ok(findings) => assert!(findings.is_empty(), "{:#}", findings[0]),
        Err(error) if error.is_own_fault() => panic!("{error}"),
        Err(error) => give_up(error),
    }
});
