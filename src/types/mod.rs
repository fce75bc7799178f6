//! C types and the targets that give them sizes (paper, section 4).
//!
//! A [`Type`] is a small handle into an [`Env`], the paper's Γ. An environment checks arrays and
//! records, so every object type satisfies `Γ ⊢ τ`. Qualifiers and signatures are taken as given.

mod compatible;
mod env;
mod extended;
mod layout;
mod query;
mod record;
mod scalar;
mod spell;
mod target;
#[cfg(test)]
mod tests;
mod ty;

pub use env::Env;
pub use extended::{ExtFloat, ExtInt};
pub(crate) use extended::{Range, Real, with_real};
pub use record::{Body, Cell, Field, Packing, Record, RecordId, RecordKind};
pub(crate) use scalar::with_format;
pub use scalar::{Float, FloatFormat, Int, Rank};
pub(crate) use spell::Names;
pub use target::{Endian, Extent, Target};
pub(crate) use ty::Traits;
pub use ty::{Kind, Length, Qualifiers, Signature, SignatureId, Type, TypeError};

/// An identifier. Programs are cloned often, so names are shared.
pub type Name = std::sync::Arc<str>;
