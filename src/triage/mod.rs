//! What a mismatch is a case of: its culprit, its identity, the compilers that it affects, and
//! the folder that tells a maintainer.
//!
//! Every result is a function of one program and one configuration, and can be stored.

mod analysis;
mod choice;
mod construct;
mod culprit;
mod dossier;
mod gcc;
mod llvm;
mod recheck;
mod subject;
mod survey;

pub(crate) use analysis::{Analysis, Setup, Witness, read, slug};
pub(crate) use choice::{Judged, Unfit, first_failing, preference};
pub(crate) use construct::of as constructs;
pub(crate) use dossier::{Dossier, Origin, Picture, REDUCED, markdown, withdraw};
pub(crate) use recheck::{describe, reread, strictest_rules};
pub(crate) use subject::{Effort, Shrunk, Subject};
pub(crate) use survey::{Relatives, Standing, Survey};
