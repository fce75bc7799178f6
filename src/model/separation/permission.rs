//! Permissions and bytes are separation algebras because of how they are built (definitions 5.5
//! and 6.21).

use super::{Counting, Lockable, Separation, Sum, Tagged};
use crate::model::{Byte, Fraction, Permission};

/// Gives `$ty` the algebra of what `unfold` turns it into, and `fold` back.
macro_rules! by_unfolding {
    ($ty:ty) => {
        impl Separation for $ty {
            fn valid(&self) -> bool {
                self.unfold().valid()
            }

            fn disjoint(&self, other: &Self) -> bool {
                self.unfold().disjoint(&other.unfold())
            }

            fn union(&self, other: &Self) -> Self {
                Self::fold(self.unfold().union(&other.unfold()))
            }

            fn difference(&self, part: &Self) -> Self {
                Self::fold(self.unfold().difference(&part.unfold()))
            }

            fn splittable(&self) -> bool {
                self.unfold().splittable()
            }

            fn half(&self) -> Self {
                Self::fold(self.unfold().half())
            }

            fn unmapped(&self) -> bool {
                self.unfold().unmapped()
            }

            fn unshared(&self) -> bool {
                self.unfold().unshared()
            }
        }
    };
}
by_unfolding!(Permission);
by_unfolding!(Byte);

/// `L(C(Q)) + Q`.
type Telescope = Sum<Lockable<Counting<Fraction>>, Fraction>;

impl Permission {
    fn unfold(self) -> Telescope {
        match self {
            Permission::Mutable { locked, count, share } => {
                Sum::Left(Lockable { locked, inner: Counting(count, share) })
            }
            Permission::Const(share) => Sum::Right(share),
        }
    }

    fn fold(telescope: Telescope) -> Permission {
        match telescope {
            Sum::Left(Lockable { locked, inner: Counting(count, share) }) => {
                Permission::Mutable { locked, count, share }
            }
            Sum::Right(share) => Permission::Const(share),
        }
    }
}

impl Byte {
    /// The tag has the full permission. It keeps the stamp, and which of the bits are locked.
    fn unfold(&self) -> Tagged<Permission, Byte> {
        let mut tag = self.contents();
        (tag.locked, tag.stamp) = (self.locked, self.stamp);
        Tagged(self.permission(), tag)
    }

    fn fold(Tagged(permission, mut byte): Tagged<Permission, Byte>) -> Byte {
        let locked = byte.locked;
        byte.set_permission(permission);
        if locked != 0 {
            byte.locked &= locked;
        }
        byte
    }

    /// What an owner of `permission` sees of this byte.
    pub(super) fn share(&self, permission: Permission) -> Byte {
        Byte::fold(Tagged::new(permission, self.unfold().1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_keeps_which_of_its_bits_are_locked() {
        let mut byte = Byte::concrete(7);
        byte.locked = 0b110;
        assert_eq!(byte.union(&byte.empty()).locked, 0b110);
        assert_eq!(Byte::concrete(7).share(Permission::FULL.with_lock(true)).locked, 0xff);
    }
}
