//! Constant expressions (C11 6.6). Only integer ones are folded; the oracle evaluates the rest.

use rustc_apfloat::Float as _;

use super::Parser;
use crate::frontend::MAX_TOKENS;
use crate::frontend::error::{Parsed, ill_formed, too_much, unsupported};
use crate::program::{BinaryOp, Expr, ExprKind, Init, Node, Place, Storage, UnaryOp};
use crate::types::{Int, Kind, Range, with_format};

pub(super) fn node_count(root: Node) -> usize {
    let mut count = 0;
    root.walk(&mut |_| count += 1);
    count
}

/// Whether an expression is constant; if not, the place that is to blame.
type Constant = Result<(), Place>;

impl Parser<'_> {
    /// Accounts for nodes that are made by copying, which no limit on the text bounds.
    pub(super) fn copy_nodes(&mut self, count: usize, place: Place) -> Parsed {
        self.copied_nodes = self.copied_nodes.saturating_add(count);
        if self.copied_nodes > MAX_TOKENS {
            return too_much(
                place,
                "the size of the repeated initialisers and lengths",
                MAX_TOKENS,
            );
        }
        Ok(())
    }

    /// Reads an integer constant expression.
    pub(super) fn integer_constant(&mut self) -> Parsed<i128> {
        let expr = self.chain(Self::conditional)?;
        let value = self.program.value(expr);
        self.required_integer(&value)
    }

    pub(super) fn required_integer(&mut self, expr: &Expr) -> Parsed<i128> {
        if let Some(value) = self.fold(expr) {
            return Ok(value);
        }
        if self.program.env.is_integer(expr.ty) && self.constant(expr).is_ok() {
            return unsupported(expr.place, "a constant that overflows or is not made of integers");
        }
        ill_formed(expr.place, "an integer constant is needed here")
    }

    /// The value of an integer constant expression whose evaluation is defined.
    pub(super) fn fold(&self, expr: &Expr) -> Option<i128> {
        stacker::maybe_grow(64 << 10, 1 << 20, || self.fold_node(expr))
    }

    fn fold_node(&self, expr: &Expr) -> Option<i128> {
        use ExprKind::*;
        if let Load(of) = &expr.kind
            && let Var(var) = &of.kind
        {
            return self.constexprs.get(var).copied();
        }
        if let Var(var) = &expr.kind {
            return self.constexprs.get(var).copied();
        }
        if let Kind::ExtInt(int) = self.program.env.kind(expr.ty) {
            return self.fold_extended(expr, int.range());
        }
        let (int, target) = (self.program.env.as_int(expr.ty)?, self.program.target());
        let truth = |operand: &Expr| Some(self.fold(operand)? != 0);
        match &expr.kind {
            Int(value) => Some(*value),
            SizeOf(ty) if !self.has_variable_size(*ty) => {
                Some(self.program.env.size_of(*ty).into())
            }
            Cast(operand) | Convert(operand) => match operand.kind {
                Float(bits) => self.truncate(operand, bits, int),
                _ => Some(target.wrap(int, self.fold(operand)?)),
            },
            Unary(UnaryOp::Plus, operand) => self.fold(operand),
            Unary(UnaryOp::Neg, operand) => self.in_type(int, -self.fold(operand)?),
            Unary(UnaryOp::Complement, operand) => Some(target.wrap(int, !self.fold(operand)?)),
            Unary(UnaryOp::Not, operand) => Some((!truth(operand)?).into()),
            Binary(op, left, right) => {
                self.fold_binary(*op, int, self.fold(left)?, self.fold(right)?)
            }
            And(left, right) => Some((truth(left)? && truth(right)?).into()),
            Or(left, right) => Some((truth(left)? || truth(right)?).into()),
            Conditional(test, then, otherwise) => {
                self.fold(if truth(test)? { then } else { otherwise })
            }
            _ => None,
        }
    }

    /// Of an extended type, only constants and their conversions are folded.
    fn fold_extended(&self, expr: &Expr, range: Range) -> Option<i128> {
        let value = match &expr.kind {
            ExprKind::Int(value) => *value,
            ExprKind::Cast(operand) | ExprKind::Convert(operand) => self.fold(operand)?,
            ExprKind::Unary(UnaryOp::Neg, operand) => Some(-self.fold(operand)?)
                .filter(|it| !range.signed || range.contains(&(*it).into()))?,
            _ => return None,
        };
        i128::try_from(range.wrap(&value.into()))
            .ok()
            .filter(|value| value.unsigned_abs() >> 64 == 0)
    }

    /// Whether an expression that folds has an operand that is no constant, as `0 && x` does.
    pub(super) fn only_folds(&self, expr: &Expr) -> bool {
        use ExprKind::*;
        let is_int = |expr: &Expr| self.program.env.is_integer(expr.ty);
        Node::Expr(expr).any_expr(|part| match &part.kind {
            Int(_) | Float(_) | Load(_) => false,
            Var(var) => !self.constexprs.contains_key(var),
            SizeOf(ty) => self.has_variable_size(*ty),
            Cast(_) => !is_int(part),
            Convert(operand) | Unary(_, operand) => !is_int(part) || !is_int(operand),
            Binary(_, left, _) | Conditional(left, ..) => !is_int(part) || !is_int(left),
            And(left, right) | Or(left, right) => !is_int(left) || !is_int(right),
            _ => true,
        })
    }

    /// A floating constant as an integer.
    fn truncate(&self, constant: &Expr, bits: u128, int: Int) -> Option<i128> {
        let (Kind::Float(float), target) =
            (self.program.env.kind(constant.ty), self.program.target())
        else {
            return None;
        };
        let (value, is_zero, is_finite) = with_format!(target.format(float), F => {
            let number = F::from_bits(bits);
            (number.to_i128(128).value, number.is_zero(), number.is_finite())
        });
        let value = if int == Int::Bool { (!is_zero).into() } else { value };
        let is_exact = is_finite && !self.is_rounded(constant);
        (is_exact && target.range(int).contains(&value)).then_some(value)
    }

    /// The result of arithmetic in the type `int`, unless it overflows.
    fn in_type(&self, int: Int, value: i128) -> Option<i128> {
        let (target, wrapped) = (self.program.target(), self.program.target().wrap(int, value));
        (wrapped == value || !target.is_signed(int)).then_some(wrapped)
    }

    fn fold_binary(&self, op: BinaryOp, int: Int, left: i128, right: i128) -> Option<i128> {
        use BinaryOp::*;
        let target = self.program.target();
        let count = u32::try_from(right).ok().filter(|count| *count < target.width(int));
        let value = match op {
            Mul => left.wrapping_mul(right),
            Div => left.checked_div(right)?,
            Rem => left - right * self.in_type(int, left.checked_div(right)?)?,
            Add => left + right,
            Sub => left - right,
            // In a constant, compilers shift into the sign bit, as in `1 << 31`.
            Shl => return Some(target.wrap(int, left << count?)),
            Shr => left >> count?,
            Lt => (left < right).into(),
            Le => (left <= right).into(),
            Gt => (left > right).into(),
            Ge => (left >= right).into(),
            Eq => (left == right).into(),
            Ne => (left != right).into(),
            BitAnd => left & right,
            BitXor => left ^ right,
            BitOr => left | right,
        };
        self.in_type(int, value)
    }

    /// Checks the initialiser of a static object. As in GNU C, a compound literal in it stands for
    /// its own initialiser.
    pub(super) fn require_constant(&mut self, init: &mut Init) -> Parsed {
        match init {
            Init::List(items) => items
                .iter_mut()
                .try_for_each(|item| self.nested(|p| p.require_constant(&mut item.init))),
            Init::Expr(value) => {
                if let ExprKind::Load(of) = &mut value.kind
                    && let ExprKind::Literal(inner) = &mut of.kind
                {
                    *init = std::mem::replace(inner, Init::List(Vec::new()));
                    return self.require_constant(init);
                }
                match self.constant(value) {
                    Ok(()) => Ok(()),
                    Err(place) => {
                        ill_formed(place, "the initialiser of a static object must be constant")
                    }
                }
            }
        }
    }

    /// Whether a value is known before the program starts.
    fn constant(&mut self, expr: &Expr) -> Constant {
        stacker::maybe_grow(64 << 10, 1 << 20, || self.constant_node(expr))
    }

    fn constant_node(&mut self, expr: &Expr) -> Constant {
        use ExprKind::*;
        match &expr.kind {
            Int(_) | Float(_) | Str(_) | Label(_) => Ok(()),
            Load(_) if self.fold(expr).is_some() => Ok(()),
            SizeOf(ty) if !self.has_variable_size(*ty) => Ok(()),
            Cast(operand) | Convert(operand) | Unary(_, operand) => self.constant(operand),
            And(..) | Or(..) if self.fold(expr).is_some() => Ok(()),
            Binary(_, left, right) | And(left, right) | Or(left, right) => {
                self.constant(left).and_then(|()| self.constant(right))
            }
            Conditional(test, then, otherwise) => match self.fold(test) {
                Some(choice) => self.constant(if choice != 0 { then } else { otherwise }),
                None => {
                    [test, then, otherwise].into_iter().try_for_each(|part| self.constant(part))
                }
            },
            AddressOf(of) | Decay(of) => self.constant_address(of, false),
            // Compilers also fold these, though they need not.
            Load(of) => {
                self.tolerate();
                self.constant_address(of, true)
            }
            Lane(of, index) if !of.is_lvalue() => {
                self.constant(of).and_then(|()| self.constant(index))
            }
            Call(callee, arguments) if self.is_foldable(callee) => {
                self.tolerate();
                arguments.iter().try_for_each(|argument| self.constant(argument))
            }
            _ => Err(expr.place),
        }
    }

    fn is_foldable(&self, callee: &Expr) -> bool {
        let ExprKind::Function(id) = callee.bare().kind else { return false };
        let stems = [
            "abs", "bswap", "clz", "complex", "copysign", "ctz", "expect", "fabs", "ffs",
            "popcount", "strlen",
        ];
        let name = self.program[id].name.strip_prefix("__builtin_");
        name.is_some_and(|name| stems.iter().any(|stem| name.starts_with(stem)))
    }

    /// Whether an lvalue's address, and if it `is_read` its value, is known before the start.
    fn constant_address(&mut self, mut expr: &Expr, is_read: bool) -> Constant {
        use ExprKind::*;
        let is_static = loop {
            expr = match &expr.kind {
                Member(of, _) => of,
                Index(base, index) => {
                    self.constant(index)?;
                    match &base.kind {
                        Decay(array) => array,
                        _ if is_read => break false,
                        _ => return self.constant(base),
                    }
                }
                Arrow(pointer, _) | Deref(pointer) if !is_read => return self.constant(pointer),
                Var(var) if self.linkage.thread_locals.contains(var) => break false,
                Var(var) if is_read => break self.linkage.constants.contains(var),
                Var(var) => {
                    break self.linkage.is_global(*var)
                        || self.program[*var].storage == Storage::Static;
                }
                Literal(_) => break self.at_file_scope(),
                kind => break matches!(kind, Str(_) | Function(_)),
            };
        };
        if is_static { Ok(()) } else { Err(expr.place) }
    }
}
