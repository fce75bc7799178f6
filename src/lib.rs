//! A differential tester for C compilers, judged by an executable CH2O memory model.
//!
//! A [cargo-fuzz](https://github.com/rust-fuzz/cargo-fuzz) target that tests the system's compilers
//! is this function inside `libfuzzer_sys::fuzz_target!`:
//!
//! ```no_run
//! use std::sync::LazyLock;
//!
//! use arbitrary::Unstructured;
//! use formalin::{differential::Tester, generate::generate};
//!
//! static TESTER: LazyLock<Tester> = LazyLock::new(|| Tester::from_env().unwrap());
//!
//! fn target(data: &[u8]) {
//!     let case = generate(&mut Unstructured::new(data), TESTER.options());
//!     if let Some(finding) = TESTER.test(&case.program).unwrap().first() {
//!         panic!("{finding:#}");
//!     }
//! }
//! ```
//!
//! The parts also work alone. [`frontend`] and [`generate`] make a [`Program`], [`oracle`] judges it
//! on the [`model`], and [`variants`] rewrites it:
//!
//! ```
//! use formalin::{frontend, model::Rules, oracle, types::Target};
//!
//! let text = "int main(void) { int a[2] = { 1, 2 }; return a[2]; }";
//! let program = frontend::parse(text, Target::X86_64)?;
//! assert_eq!(oracle::judge(&program, Rules::C11).name(), "undefined");
//! # Ok::<(), frontend::Error>(())
//! ```

pub mod frontend;
pub mod generate;
pub mod model;
pub mod oracle;
pub mod types;
pub mod variants;

mod campaign;
#[doc(hidden)]
pub mod cli;
mod inputs;
#[cfg(any(test, feature = "laws"))]
#[doc(hidden)]
pub mod laws;
mod process;
mod program;
mod reduce;
mod report;
mod stored;
mod toolchain;
mod triage;

pub use campaign::differential;
pub use program::Program;
