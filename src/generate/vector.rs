//! GNU vectors: the types of a case, and expressions on them.

use super::Feature;
use super::builder::{Builder, Role, int};
use super::profile::Want;
use crate::program::{Expr, ExprKind, Init, Item};
use crate::types::{Int, Type};

/// Operations on integer vectors `a` and `b` of type `T`, whose unsigned form is `U`. `x` is a
/// scalar, `K` a small constant, `C` a count for a shift, and `B` the bits of a lane.
const ON_INTEGERS: &[&str] = &[
    "(T)((U)a + (U)b)",
    "(T)((U)a + (U)b)",
    "(T)((U)a - (U)b)",
    "(T)((U)a * (U)b)",
    "(T)((U)a * K)",
    "(T)-(U)a",
    "a + b",
    "a & b",
    "a | b",
    "a ^ b",
    "a & K",
    "a ^ x",
    "~a",
    "a >> C",
    "(T)((U)a >> C)",
    "(T)((U)a << C)",
    "a >> (b & (B - 1))",
    "(T)((U)a << ((U)b & (B - 1)))",
    "(T)((U)a << C | (U)a >> (B - C))",
    "a / K",
    "a % K",
    "(T)((U)a / ((U)b | 1))",
    "(T)(a < b)",
    "(T)(a == b)",
    "(T)(a >= K)",
    "(T)((U)a > (U)b)",
    "(a & (T)(a < b)) | (b & ~(T)(a < b))",
    "(T)((U)a + (U)b) | (T)((U)a + (U)b < (U)a)",
];

const ON_REALS: &[&str] =
    &["a + b", "a - b", "a * b", "a * K", "a + x", "-a", "a / 2", "(T)((U)a & (U)(a < b))"];

impl Builder<'_, '_> {
    /// Draws two or three types, which have as many lanes or as many bytes as each other.
    pub fn draw_vectors(&mut self) -> Option<()> {
        self.plan.allows(Feature::Vectors).then_some(())?;
        let (mut size, mut count) = (self.dice.one_of([16, 16, 16, 8, 32, 4]), None);
        for _ in 0..self.dice.between(2, 3) {
            let lane = self.scalar_type();
            let is_lane = matches!(lane, Type::FLOAT | Type::DOUBLE)
                || self.program.env.as_int(lane).is_some_and(|it| it != Int::Bool);
            let lane = if is_lane { lane } else { Type::INT };
            let bytes = self.program.env.size_of(lane);
            let lanes = count
                .filter(|count| count * bytes <= 32 && self.dice.chance(60))
                .unwrap_or((size / bytes).max(2));
            (size, count) = (lanes * bytes, Some(lanes));
            self.vectors.push(self.program.env.vector_of(lane, lanes as u32).ok()?);
        }
        Some(())
    }

    /// An expression of a vector type, of at most this depth.
    pub fn vector_term(&mut self, ty: Type, depth: u32) -> Option<Expr> {
        let made = self.retry(2, |this| match this.dice.below(if depth == 0 { 3 } else { 20 }) {
            0 | 1 => None,
            2 | 3 => this.vector_of_terms(ty, depth.min(1)),
            4..=7 => this.shuffled(ty, depth - 1),
            8..=10 => this.converted(ty, depth - 1),
            _ => this.vector_operation(ty, depth - 1),
        });
        let loaded =
            |this: &mut Self| this.readable(Want::Like(ty)).map(|place| this.program.value(place));
        made.or_else(|| loaded(self)).or_else(|| self.vector_of_terms(ty, 0))
    }

    fn vector_of_terms(&mut self, ty: Type, depth: u32) -> Option<Expr> {
        self.plan.allows(Feature::CompoundLiterals).then_some(())?;
        let (lane, count) = self.program.env.lanes(ty)?;
        let write = |this: &mut Self| this.second(lane, depth, 20);
        let terms = match self.dice.below(3) {
            _ if count > 8 => vec![write(self)?, write(self)?],
            0 => self.lanes(count as usize, write)?,
            1 => self.echoes(count as usize, write)?,
            _ => (0..count).filter_map(|_| write(self)).collect(),
        };
        let item = |(index, term): (u64, Expr)| {
            let init = Init::Expr(self.program.convert(term, lane).ok()?);
            Some(Item { path: vec![index], designated: false, init })
        };
        let items = (0..count).zip(terms.into_iter().cycle()).map(item).collect::<Option<_>>()?;
        Some(Expr::new(ExprKind::Literal(Box::new(Init::List(items))), ty))
    }

    fn shuffled(&mut self, ty: Type, depth: u32) -> Option<Expr> {
        let (lane, count) = self.program.env.lanes(ty)?;
        let other =
            self.dice.pick(&self.vectors).filter(|other| self.program.env.lane(*other) == lane);
        let from = other.unwrap_or(ty);
        let (width, pattern) = (self.program.env.lanes(from)?.1, self.dice.below(8));
        let (shift, mut arguments) = (self.dice.below(width as usize) as u64, Vec::new());
        arguments.extend([self.vector_term(from, depth)?, self.vector_term(from, depth / 2)?]);
        for at in 0..count {
            let any = self.dice.below(2 * width as usize) as u64;
            let regular = [
                at + shift,
                at / 2 + at % 2 * width,
                2 * at + shift % 2,
                at ^ shift,
                at + any % 2 * width,
                shift,
            ];
            let index = regular.get(pattern).filter(|_| !self.dice.chance(6)).unwrap_or(&any);
            arguments.push(int((index % (2 * width)) as i64));
        }
        self.program.call_generic("__builtin_shufflevector", arguments).ok()
    }

    /// Another vector, lane by lane or as its bytes.
    fn converted(&mut self, ty: Type, depth: u32) -> Option<Expr> {
        let from = self.dice.pick(&self.vectors).filter(|from| *from != ty)?;
        let value = self.vector_term(from, depth)?;
        let as_bytes = self.dice.chance(40).then(|| self.program.cast(value.clone(), ty).ok());
        as_bytes.flatten().or_else(|| self.program.convert_vector(value, ty).ok())
    }

    fn vector_operation(&mut self, ty: Type, depth: u32) -> Option<Expr> {
        let (lane, count) = self.program.env.lanes(ty)?;
        let size = self.program.env.size_of(lane);
        let text = self.dice.pick(if self.is_real(lane) { ON_REALS } else { ON_INTEGERS })?;
        let unsigned = self.sized_type(size, false)?;
        let unsigned = self.program.env.vector_of(unsigned, count as u32).ok()?;
        // An operand that comes twice is written out twice.
        let depth = if text.matches('a').count() > 1 { 0 } else { depth };
        let scalar = self.operand(lane).and_then(|it| self.careful_cast(it, lane))?;
        let holes = [
            ("a", self.vector_term(ty, depth)?.into()),
            ("b", self.vector_term(ty, depth / 2)?.into()),
            ("x", scalar.into()),
            ("T", ty.into()),
            ("U", unsigned.into()),
            ("K", int(self.dice.one_of([1, 2, 3, 4, 7, 15, 100])).into()),
            ("C", int(self.shift_count(8 * size as i64)).into()),
            ("B", int(8 * size as i64).into()),
        ];
        self.quote(text, &holes)
    }

    /// Computes a vector: into memory, or into a local whose lanes later steps use.
    pub fn compute_vector(&mut self) -> Option<()> {
        if self.dice.chance(if self.frame.loops > 0 { 90 } else { 50 }) {
            let place = self.writable(Want::Vector)?;
            return self.store_in(place);
        }
        let (ty, depth) =
            (self.dice.pick(&self.vectors)?, self.dice.within(&self.plan.profile.height));
        let value = self.vector_term(ty, depth.max(1))?;
        self.bind(ty, value, Role::Data).map(drop)
    }
}
