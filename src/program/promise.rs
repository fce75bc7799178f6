//! The attributes by which a function promises something, and that the oracle checks.

use super::{Function, Node, Program, Stmt, StmtKind};

/// Parameters are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Promise {
    /// It reads nothing that changes, and changes nothing.
    Const,
    /// It changes nothing.
    Pure,
    /// Nothing else points to its result, which holds no pointer.
    Malloc,
    /// These parameters are not null; with none listed, no pointer is.
    NonNull(Vec<usize>),
    ReturnsNonNull,
    /// Its result has as many bytes as the product of these parameters.
    AllocSize(Vec<usize>),
    /// Its result is aligned as this parameter says.
    AllocAlign(usize),
    /// Its result is aligned to so many bytes.
    AssumeAligned(u64),
}

impl Promise {
    /// Reads an attribute as it is printed, such as `nonnull(1, 2)`.
    pub fn parse(attribute: &str) -> Option<Promise> {
        let mut words = attribute.split(['(', ',', ' ', ')']).filter(|word| !word.is_empty());
        let name = words.next()?;
        let positions: Vec<usize> =
            words.map(|word| word.parse::<usize>().ok()?.checked_sub(1)).collect::<Option<_>>()?;
        Some(match (name, &positions[..]) {
            ("const", []) => Promise::Const,
            ("pure", []) => Promise::Pure,
            ("malloc", []) => Promise::Malloc,
            ("returns_nonnull", []) => Promise::ReturnsNonNull,
            ("nonnull", _) => Promise::NonNull(positions),
            ("alloc_size", [_] | [_, _]) => Promise::AllocSize(positions),
            ("alloc_align", &[position]) => Promise::AllocAlign(position),
            ("assume_aligned", &[less]) if (less + 1).is_power_of_two() => {
                Promise::AssumeAligned(less as u64 + 1)
            }
            _ => return None,
        })
    }
}

impl Program {
    /// Whether an attribute or a pragma of the program promises something.
    pub(crate) fn makes_promises(&self) -> bool {
        let is_promise = |node: Node| matches!(node, Node::Stmt(Stmt { kind: StmtKind::Pragma(pragma), .. }) if pragma.is_independent);
        self.functions.iter().any(|function| function.promises().next().is_some())
            || self.roots().any(|root| root.any(is_promise))
    }
}

impl Function {
    pub fn promises(&self) -> impl Iterator<Item = Promise> {
        self.attributes.iter().filter_map(|attribute| Promise::parse(attribute))
    }
}
