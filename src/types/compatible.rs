//! Compatible and composite types (C11 6.2.7).

use super::{Env, Kind, Length, Signature, Type};

impl Env {
    /// Whether the types are compatible, with qualifiers that agree at every depth.
    pub fn compatible(&self, left: Type, right: Type) -> bool {
        if left == right {
            return true;
        }
        self.qualifiers(left) == self.qualifiers(right)
            && self.traits(left).is_atomic == self.traits(right).is_atomic
            && match (self.kind(left), self.kind(right)) {
                (Kind::Pointer(left), Kind::Pointer(right)) => self.compatible(left, right),
                (Kind::Array(left, m), Kind::Array(right, n)) => {
                    !matches!((m, n), (Length::Fixed(m), Length::Fixed(n)) if m != n)
                        && self.compatible(left, right)
                }
                (Kind::Function(left), Kind::Function(right)) => {
                    self.signatures_compatible(self.signature(left), self.signature(right))
                }
                (left, right) => left == right,
            }
    }

    fn signatures_compatible(&self, left: &Signature, right: &Signature) -> bool {
        self.compatible(left.result, right.result)
            && match (&left.params, &right.params) {
                (Some(these), Some(those)) => {
                    left.variadic == right.variadic
                        && these.len() == those.len()
                        && these.iter().zip(those).all(|(a, b)| self.compatible(*a, *b))
                }
                (Some(params), None) | (None, Some(params)) => {
                    !left.variadic
                        && !right.variadic
                        && params.iter().all(|ty| self.promote_argument(*ty) == *ty)
                }
                (None, None) => true,
            }
    }

    /// What two compatible types say together. Where both know something, `main` counts.
    pub(crate) fn composite(&mut self, other: Type, main: Type) -> Type {
        match (self.kind(other), self.kind(main)) {
            _ if other == main => main,
            (Kind::Pointer(first), Kind::Pointer(second)) => {
                let to = self.composite(first, second);
                let pointer = self.pointer_to(to);
                self.qualify(pointer, self.qualifiers(main))
            }
            (Kind::Array(first, known), Kind::Array(second, length)) => {
                let element = self.composite(first, second);
                let is_better = length == Length::Unknown || matches!(known, Length::Fixed(_));
                self.array_of(element, if is_better { known } else { length }).unwrap_or(main)
            }
            (Kind::Function(first), Kind::Function(second)) => {
                let [first, second] = [first, second].map(|id| self.signature(id).clone());
                let result = self.composite(first.result, second.result);
                let params = match (first.params, second.params) {
                    (Some(these), Some(those)) => Some(
                        these.into_iter().zip(those).map(|(a, b)| self.composite(a, b)).collect(),
                    ),
                    (these, those) => these.or(those),
                };
                self.function(Signature { result, params, ..second })
            }
            _ => main,
        }
    }
}
