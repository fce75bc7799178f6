//! Proposes numbers where compilers go wrong: at the limits of types, next to the program's own
//! constants, and around the lengths of vectors.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::scalars::Scalar;
use crate::program::{ExprKind, Node, Program, StmtKind};
use crate::types::{Float, Target};

/// Floating values beside the whole numbers. A `float` holds each exactly.
const FINITE: &[f64] = &[
    0.0,
    -0.0,
    0.5,
    -0.5,
    1.5,
    0.25,
    255.5,
    16777216.0,
    2147483648.0,
    -2147483648.0,
    4294967296.0,
];
const SPECIAL: &[f64] = &[f64::NAN, f64::NAN, f64::INFINITY, f64::NEG_INFINITY];

/// What a number, or all the numbers of an array, are like.
#[derive(Clone, Copy, PartialEq)]
enum Flavour {
    /// From 0 up to this, so that arithmetic seldom overflows.
    Below(u64),
    /// The same, with either sign.
    Around(u64),
    /// Not zero, so that a search for one goes on.
    Positive(u64),
    /// Next to a constant of the program.
    Constant,
    /// Next to a limit of the type, or to a power of two.
    Edge,
    /// Any bits, or only some of the low ones.
    Bits,
}

pub(super) struct Values {
    random: ChaCha8Rng,
    target: Target,
    constants: Vec<i128>,
    has_nans: bool,
}

impl Values {
    pub fn new(program: &Program) -> Values {
        let mut constants = vec![0];
        let own = program.each_function().filter(|(id, function)| {
            !program.inputs.shared.contains(id) && &*function.name != "main"
        });
        for stmt in own.flat_map(|(_, function)| function.body.iter().flatten()) {
            Node::Stmt(stmt).walk(&mut |node| match node {
                Node::Expr(expr) => {
                    if let ExprKind::Int(value) = expr.kind {
                        constants.push(value);
                    }
                }
                Node::Stmt(stmt) => {
                    if let StmtKind::Case(low, high) = stmt.kind {
                        constants.extend([low, high]);
                    }
                }
                Node::Init(_) => {}
            });
        }
        constants.sort_unstable();
        constants.dedup();
        let random = ChaCha8Rng::seed_from_u64(program.inputs.seed);
        Values { random, target: *program.target(), constants, has_nans: program.inputs.has_nans }
    }

    /// A number under `count`, or 0.
    pub fn below(&mut self, count: usize) -> usize {
        ((u64::from(self.random.next_u32()) * count as u64) >> 32) as usize
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Mostly 0, and otherwise 1 or -1.
    pub fn nudge(&mut self) -> i128 {
        self.pick(&[0, 0, 1, -1])
    }

    fn constant(&mut self) -> i128 {
        let index = self.below(self.constants.len());
        self.constants[index] + self.nudge()
    }

    /// A size, an offset or a choice.
    pub fn within(&mut self, low: i64, high: i64) -> i128 {
        let (low, high) = (i128::from(low), i128::from(high));
        let edge = match self.below(8) {
            0 => low + self.below(3) as i128,
            1 => high - self.below(2) as i128,
            2 => self.constant(),
            // Whole vectors, and then half of one more, as an epilogue takes it.
            3 | 4 => (self.pick(&[2, 2, 3]) << self.below(6)) + self.nudge(),
            _ => high + 1,
        };
        match (low..=high).contains(&edge) {
            true => edge,
            false => low + self.below((high - low + 1) as usize) as i128,
        }
    }

    fn flavour(&mut self) -> Flavour {
        let size = self.pick(&[2, 4, 9, 9, 33, 120, 1000]);
        match self.below(12) {
            0 | 1 => Flavour::Below(size),
            2 | 3 => Flavour::Around(size),
            4 => Flavour::Positive(size),
            5..=6 => Flavour::Constant,
            7..=9 => Flavour::Edge,
            _ => Flavour::Bits,
        }
    }

    fn integer(&mut self, flavour: Flavour, width: u32) -> i128 {
        let sign = self.pick(&[1, 1, 1, -1]);
        match flavour {
            Flavour::Below(size) => self.below(size as usize) as i128,
            Flavour::Around(size) => self.below(2 * size as usize) as i128 - i128::from(size),
            Flavour::Positive(size) => 1 + self.below(size as usize) as i128,
            Flavour::Constant => sign * self.constant(),
            Flavour::Edge => {
                let any = self.below(width as usize) as u32;
                let bit = self.pick(&[width - 1, width - 1, width, width / 2, 7, 15, 31, any, any]);
                sign * (1 << bit.min(width)) + self.pick(&[0, 0, -1, -1, 1, -2])
            }
            Flavour::Bits if self.chance(60) => self.random.next_u64().into(),
            Flavour::Bits => sign * i128::from(self.random.next_u64() >> self.below(64)),
        }
    }

    fn number(&mut self, flavour: Flavour, scalar: Scalar) -> i128 {
        let float = match (scalar, flavour) {
            (Scalar::Int(_, width), _) => {
                let value = self.integer(flavour, width);
                return self.fit(scalar, value);
            }
            (_, Flavour::Edge) if self.has_nans && self.chance(50) => self.pick(SPECIAL),
            (_, Flavour::Edge) => self.pick(FINITE),
            (Scalar::Float(Float::Float), _) => (self.integer(flavour, 24) % (1 << 24)) as f64,
            (Scalar::Float(_), _) => (self.integer(flavour, 53) % (1 << 53)) as f64,
        };
        float.to_bits().into()
    }

    /// What is left of an integer in this scalar.
    pub fn fit(&self, scalar: Scalar, value: i128) -> i128 {
        match scalar {
            Scalar::Int(int, width) => self.target.truncate(int, width, value),
            Scalar::Float(_) => ((value % (1 << 24)) as f64).to_bits().into(),
        }
    }

    /// Any value for one scalar.
    pub fn scalar(&mut self, scalar: Scalar) -> i128 {
        let flavour = self.flavour();
        self.number(flavour, scalar)
    }

    /// New values for all the scalars of an array or a struct: of one flavour, rising, or all the
    /// same, and at times with a few that stand out.
    pub fn all(&mut self, scalars: &[Scalar]) -> Vec<i128> {
        let (flavour, shape, first) = (self.flavour(), self.below(8), self.constant());
        let mut value = |(at, &scalar): (usize, &Scalar)| match shape {
            0 => self.fit(scalar, first),
            1 => self.fit(scalar, first + at as i128),
            _ => self.number(flavour, scalar),
        };
        let mut values: Vec<i128> = scalars.iter().enumerate().map(&mut value).collect();
        if shape == 0 || self.chance(40) {
            self.spike(scalars, &mut values);
        }
        values
    }

    /// Changes a few of the values, often to zero.
    pub fn spike(&mut self, scalars: &[Scalar], values: &mut [i128]) {
        for _ in 0..=self.below(3) {
            let at = self.below(values.len());
            values[at] = if self.chance(30) { 0 } else { self.scalar(scalars[at]) };
        }
    }
}
