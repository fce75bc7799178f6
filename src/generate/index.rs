//! Proposes subscripts and conditions: the small integers that steer a program.

use super::Feature;
use super::builder::{Builder, Role, int};
use super::profile::{Subscript, Want};
use crate::program::{BinaryOp, Expr, UnaryOp};
use crate::types::{Qualifiers, Type};

/// An integer expression with the least and the greatest value that it takes.
#[derive(Clone)]
pub(super) struct Bounded {
    pub expr: Expr,
    pub low: i64,
    pub high: i64,
}

impl Builder<'_, '_> {
    /// `ty` as `volatile`, if programs may use qualifiers.
    pub fn volatile(&mut self, ty: Type) -> Type {
        match self.plan.allows(Feature::Qualifiers) {
            true => self.program.env.qualify(ty, Qualifiers::VOLATILE),
            false => ty,
        }
    }

    /// The type of an index or a counter.
    pub fn index_type(&mut self) -> Type {
        let others = [Type::UINT, Type::UINT, Type::LONG, Type::ULONG, Type::SHORT, Type::UCHAR];
        if self.dice.chance(self.odds.odd_index) { self.dice.one_of(others) } else { Type::INT }
    }

    /// A value for a new index.
    pub fn index_value(&mut self) -> i64 {
        match self.dice.chance(self.odds.focus) {
            true => self.plan.focus,
            false => self.dice.between(0, self.plan.length.clamp(3, 4) - 1),
        }
    }

    /// An index or a counter in scope; counters are preferred.
    pub fn known_index(&mut self) -> Option<Bounded> {
        let indices = self.frame.slots.iter().filter_map(|slot| match slot.role {
            Role::Index { low, high } => {
                Some((if low < high { 5 } else { 1 }, (slot.var, low, high)))
            }
            _ => None,
        });
        let (var, low, high) = self.dice.weighted(&indices.collect::<Vec<_>>())?;
        Some(Bounded { expr: self.program.var(var), low, high })
    }

    /// An index or a counter in scope, or else a hidden global.
    pub fn any_index(&mut self) -> Option<Bounded> {
        self.known_index().or_else(|| {
            let value = self.index_value();
            Some(Bounded { expr: self.hidden(value)?, low: value, high: value })
        })
    }

    /// An expression that equals `value`, though the compiler may not know.
    pub fn disguised(&mut self, value: i64) -> Option<Expr> {
        let fixed = self.frame.slots.iter().filter_map(|slot| match slot.role {
            Role::Index { low, high } if low == high => Some((slot.var, value - low)),
            _ => None,
        });
        match fixed.min_by_key(|(_, offset)| offset.abs()) {
            Some((var, offset)) => self.offset(self.program.var(var), offset),
            None => self.hidden(value),
        }
    }

    /// A subscript for an array of `count` elements.
    pub fn subscript(&mut self, count: i64) -> Option<Expr> {
        let aim = match self.dice.chance(self.odds.focus) {
            true => self.plan.focus.min(count - 1),
            false if count > 8 && self.dice.chance(70) => self.dice.between(0, 2),
            false => self.dice.between(0, count - 1),
        };
        let computed = match self.dice.weighted(&self.plan.indices)? {
            _ if self.constant => None,
            Subscript::Constant => None,
            Subscript::Variable => self.any_index().and_then(|index| self.fit(index, count, aim)),
            Subscript::Affine => self.affine().and_then(|index| self.fit(index, count, aim)),
            Subscript::Wrapped => self.any_index().and_then(|index| self.wrap(index.expr, count)),
            Subscript::Loaded => self.loaded_subscript(count),
        };
        computed.or(Some(int(aim)))
    }

    /// Adds a constant that brings every value of the index into the array.
    fn fit(&mut self, index: Bounded, count: i64, aim: i64) -> Option<Expr> {
        let (least, most) = (-index.low, count - 1 - index.high);
        let offset = match () {
            _ if self.reckless && self.dice.chance(50) => self.dice.between(-1, count),
            _ if least > most => return None,
            _ if index.low == index.high => aim - index.low,
            _ => self.dice.one_of([0, 0, 0, 1, 1, 1, -1, 2]).clamp(least, most),
        };
        self.offset(index.expr, offset)
    }

    fn affine(&mut self) -> Option<Bounded> {
        let Bounded { expr, low, high } = self.any_index()?;
        Some(match self.dice.below(4) {
            0 => Bounded {
                expr: self.binary(BinaryOp::Sub, int(high), expr)?,
                low: 0,
                high: high - low,
            },
            1 => Bounded {
                expr: self.binary(BinaryOp::Mul, int(2), expr)?,
                low: 2 * low,
                high: 2 * high,
            },
            2 => {
                let other = self.any_index()?;
                let expr = self.binary(BinaryOp::Mul, expr, other.expr)?;
                Bounded { expr, low: low * other.low, high: high * other.high }
            }
            _ => {
                let other = self.any_index()?;
                let expr = self.binary(BinaryOp::Add, expr, other.expr)?;
                Bounded { expr, low: low + other.low, high: high + other.high }
            }
        })
    }

    fn wrap(&mut self, value: Expr, count: i64) -> Option<Expr> {
        let power = 1 << count.min(self.dice.one_of([count, 4, 2])).ilog2();
        match self.dice.below(3) {
            0 => self.binary(BinaryOp::BitAnd, value, int(power - 1)),
            1 => self.binary(BinaryOp::Rem, value, Expr::int(power.into(), Type::UINT)),
            _ => self.binary(BinaryOp::Rem, value, Expr::int(count.into(), Type::UINT)),
        }
    }

    fn loaded_subscript(&mut self, count: i64) -> Option<Expr> {
        let stores =
            self.frame.used.iter().filter(|place| self.program.env.as_int(place.ty).is_some());
        let place = self.dice.pick(&stores.collect::<Vec<_>>())?.clone();
        let value = self.load(place)?;
        self.wrap(value, count)
    }

    /// A condition that the compiler cannot easily decide.
    pub fn condition(&mut self) -> Option<Expr> {
        let test = self.comparison()?;
        let test = match self.dice.below(20) {
            18 => self.comparison().and_then(|other| self.program.and(test, other).ok())?,
            19 => self.comparison().and_then(|other| self.program.or(test, other).ok())?,
            _ => test,
        };
        self.program.condition(test).ok()
    }

    fn comparison(&mut self) -> Option<Expr> {
        use BinaryOp::*;
        let stored = self.dice.chance(15).then(|| self.readable(Want::Integer)).flatten();
        let (value, near) = match stored {
            Some(place) => {
                let near = self.peek_int(&place).unwrap_or(0).clamp(-1000, 1000) as i64;
                (self.load(place)?, near)
            }
            None => {
                let index = self.any_index()?;
                (index.expr, self.dice.between(index.low, index.high))
            }
        };
        match self.dice.below(10) {
            0 => Some(value),
            1 => self.program.unary(UnaryOp::Not, value).ok(),
            _ => {
                // The bound is tight, so that either arm learns as much as it can about the value.
                let tests = [
                    (Gt, 0),
                    (Gt, 0),
                    (Ge, 1),
                    (Lt, 0),
                    (Lt, 1),
                    (Le, 0),
                    (Gt, -1),
                    (Eq, 0),
                    (Ne, 0),
                    (Eq, 1),
                ];
                let (op, offset) = self.dice.one_of(tests);
                self.binary(op, value, int(near + offset))
            }
        }
    }
}
