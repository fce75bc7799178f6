//! What the `c11` rules add to the paper's model. Nothing in this folder is in the paper.
//!
//! Declared objects stay trees, with a leaf for each run of bit-fields and an `owner` on each byte.
//! Allocated storage is no tree at all: it is bytes, each stamped with the path that last stored it.

pub(super) mod bit_field;
pub(super) mod effective;
pub(super) mod extended;
pub(super) mod foreign;
pub(super) mod owner;
pub(super) mod variants;
