//! What a mismatch is a case of, and the folder that tells a maintainer.
//!
//! What a compiler does with a program says more about the bug than what the program looks like.
//! So a failing program is known by its [`Evidence`]: the releases that get it wrong, and every
//! flag that cures it. [`likeness`] has the one rule for when two programs show the same [`Bug`].
//!
//! | file | job |
//! | --- | --- |
//! | `accusation` | the checks before a compiler is accused of anything |
//! | `lab` | what is at hand: the other releases, and each compiler's switches |
//! | `switches`, `gcc`, `llvm` | what can be switched off, and the search for all that cure |
//! | `patient`, `evidence`, `construct` | try programs, many to a file, and write down the result |
//! | `subject`, `slip`, `analysis`, `culprit`, `name` | one program in depth: reduced, with its culprit, and named |
//! | `catalogue`, `survey`, `dossier` | the public report that it matches, its versions, its folder |

mod accusation;
mod analysis;
mod catalogue;
mod construct;
mod culprit;
mod dossier;
mod evidence;
mod gcc;
mod lab;
mod likeness;
mod llvm;
mod name;
mod patient;
mod slip;
mod subject;
mod survey;
mod switches;

pub(crate) use accusation::{Judged, Unfit, Upheld, describe, first_failing, plainness, reread};
pub(crate) use analysis::{Accused, Analysis, Witness, read};
pub(crate) use dossier::{Dossier, Facts, Origin, Picture, REDUCED, markdown, withdraw};
pub(crate) use evidence::{Evidence, Form, Sign};
pub(crate) use lab::Lab;
pub(crate) use likeness::{Bug, CONFIRMATIONS, Doubt, likeliest};
pub(crate) use name::slug;
pub(crate) use patient::Standing;
pub(crate) use subject::{Effort, Shrunk, Subject};
pub(crate) use survey::Survey;
