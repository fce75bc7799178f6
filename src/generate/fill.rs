//! Gives whole objects their values, scalar by scalar.

use super::builder::Builder;
use crate::program::Expr;

/// The most scalars that one step stores.
const MOST_STORED: usize = 5;

impl Builder<'_, '_> {
    /// The scalars of a place, through one member of each union.
    pub fn scalars_of(&mut self, place: Expr) -> Vec<Expr> {
        if self.program.env.is_scalar(place.ty) {
            return vec![place];
        }
        let mut parts = self.components(&place);
        if self.program.env.is_union(place.ty) {
            self.dice.thin(&mut parts, 1);
        }
        parts.into_iter().flat_map(|part| self.scalars_of(part)).collect()
    }

    /// Stores in the scalars of a place, one by one.
    pub fn fill(&mut self, place: Expr) -> Option<()> {
        let (_, count) = self.elements(place.ty);
        if count as usize > MOST_STORED && !self.is_packed(&place) {
            return self.fill_elements(place, count);
        }
        let mut scalars = self.scalars_of(place);
        self.dice.thin(&mut scalars, MOST_STORED);
        if self.dice.chance(25) {
            self.dice.shuffle(&mut scalars);
        }
        scalars
            .into_iter()
            .filter_map(|scalar| self.retry(2, |this| this.store_in(scalar.clone())))
            .last()
    }

    pub fn fill_elements(&mut self, base: Expr, count: i64) -> Option<()> {
        if count > 1 {
            return self.sweep(base, count, Self::fill);
        }
        let only = self.program.deref(base).ok()?;
        self.fill(only)
    }
}
