//! Typed constructors for C's operators (C11 6.5).

use super::build::wrap;
use super::{BinaryOp, Built, Expr, ExprKind, IllTyped, Program, UnaryOp};
use crate::types::{Kind, Type};

/// A node with two operands, at the place of the first.
fn join(
    left: Expr,
    right: Expr,
    ty: Type,
    kind: impl FnOnce(Box<Expr>, Box<Expr>) -> ExprKind,
) -> Expr {
    wrap(left, ty, |left| kind(left, Box::new(right)))
}

impl Program {
    /// The usual arithmetic conversions (C11 6.3.1.8), if both operands are arithmetic.
    fn balanced_type(&mut self, left: &Expr, right: &Expr) -> Option<Type> {
        let [left, right] = [left, right].map(|expr| self.promoted_type(expr));
        if !self.env.is_arithmetic(left) || !self.env.is_arithmetic(right) {
            return None;
        }
        let real = self.common_real_type(self.env.lane(left), self.env.lane(right));
        let is_complex = self.env.lanes(left).or(self.env.lanes(right)).is_some();
        Some(if is_complex { self.env.complex_of(real) } else { real })
    }

    fn common_real_type(&mut self, left: Type, right: Type) -> Type {
        let env = &self.env;
        if let (Some(a), Some(b)) = (env.as_int(left), env.as_int(right)) {
            return Type::int(self.target().balance(a, b));
        }
        let (Some(a), Some(b)) = (env.int_range(left), env.int_range(right)) else {
            return if env.as_real(left) > env.as_real(right) { left } else { right };
        };
        // Of two types of one width, a `_BitInt` has the lower rank (C23 6.3.1.1p1).
        let is_precise = |ty| matches!(env.kind(ty), Kind::ExtInt(int) if int.is_bit_precise());
        let is_higher = (a.width, !is_precise(left)) > (b.width, !is_precise(right));
        let high = if is_higher { left } else { right };
        match env.kind(high) {
            _ if a.width != b.width || a.signed == b.signed => high,
            Kind::ExtInt(int) => self.env.ext_int(int.unsigned()),
            Kind::Int(int) => Type::int(int.unsigned()),
            _ => high,
        }
    }

    /// Whether `ty` is a pointer that arithmetic can move. As in GNU C, `void` has size one.
    fn is_steppable(&self, ty: Type) -> bool {
        let steps = |to| self.env.is_complete(to) || self.env.core(to) == Type::VOID;
        self.env.pointee(ty).is_some_and(steps)
    }

    fn bad_operands<T>(&self, op: &str, left: &Expr, right: &Expr) -> Built<T> {
        let (left, right) = (self.env.spell(left.ty), self.env.spell(right.ty));
        Err(IllTyped(format!("`{op}` cannot join `{left}` and `{right}`")))
    }

    /// The types that the two operands of an arithmetic, bitwise or shift operator take.
    fn operand_types(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Built<(Type, Type)> {
        use BinaryOp::*;
        if self.env.is_vector(left.ty) || self.env.is_vector(right.ty) {
            let types = self.vector_operands(op, left.ty, right.ty);
            return types.map_or_else(|| self.bad_operands(op.spelling(), left, right), Ok);
        }
        let is_int = |expr: &Expr| self.env.is_integer(expr.ty);
        let moves = matches!(op, Add | Sub) && self.is_steppable(left.ty) && is_int(right);
        let integers = is_int(left) && is_int(right);
        match self.balanced_type(left, right) {
            _ if moves || (op.is_shift() && integers) => {
                Ok((self.promoted_type(left), self.promoted_type(right)))
            }
            Some(ty) if matches!(op, Add | Sub | Mul | Div | Eq | Ne) => {
                // A real operand stays real beside a complex one (C11 6.3.1.8p1).
                let own = |expr: &Expr| {
                    if self.env.lanes(expr.ty).is_some() { ty } else { self.env.lane(ty) }
                };
                Ok((own(left), own(right)))
            }
            Some(ty) if integers || (op.is_comparison() && self.env.lanes(ty).is_none()) => {
                Ok((ty, ty))
            }
            _ => self.bad_operands(op.spelling(), left, right),
        }
    }

    /// The type in which two values meet when at least one is a pointer (C11 6.5.9, 6.5.15).
    fn common_pointer(&mut self, left: &Expr, right: &Expr) -> Option<Type> {
        match (self.env.kind(left.ty), self.env.kind(right.ty)) {
            (Kind::Pointer(_), _) if right.is_null_constant() => Some(left.ty),
            (_, Kind::Pointer(_)) if left.is_null_constant() => Some(right.ty),
            (Kind::Pointer(a), Kind::Pointer(b)) => {
                let qualifiers = self.env.qualifiers(a) | self.env.qualifiers(b);
                let [a, b] = [a, b].map(|to| self.env.qualify(to, qualifiers));
                let same = self.env.compatible(a, b);
                self.lenient |= !same && ![a, b].map(|to| self.env.core(to)).contains(&Type::VOID);
                // Compilers differ in which side's attributes they keep.
                let a = if self.env.traits(a) == self.env.traits(b) {
                    a
                } else {
                    self.env.with_traits(a, Default::default())
                };
                let to = self.env.qualify(if same { a } else { Type::VOID }, qualifiers);
                Some(self.env.pointer_to(to))
            }
            (Kind::Pointer(_), Kind::Int(_)) => Some(left.ty),
            (Kind::Int(_), Kind::Pointer(_)) => Some(right.ty),
            _ => None,
        }
    }

    /// [`Program::common_pointer`], with all that either side knows of what it points to.
    fn composite_pointer(&mut self, left: &Expr, right: &Expr) -> Option<Type> {
        let common = self.common_pointer(left, right)?;
        let other = self.common_pointer(right, left)?;
        let is_alike = self.env.compatible(other, common);
        Some(if is_alike { self.env.composite(other, common) } else { common })
    }

    pub(crate) fn unary(&mut self, op: UnaryOp, operand: Expr) -> Built {
        let operand =
            if op == UnaryOp::Not { self.condition(operand)? } else { self.promote(operand) };
        let ty = match (op, self.env.kind(operand.ty)) {
            (UnaryOp::Not, _) => Type::INT,
            (_, Kind::Int(_) | Kind::ExtInt(_) | Kind::Complex(_))
            | (
                UnaryOp::Plus | UnaryOp::Neg,
                Kind::Float(_) | Kind::ExtFloat(_) | Kind::Vector(..),
            ) => operand.ty,
            (_, Kind::Vector(lane, _)) if self.env.is_integer(lane) => operand.ty,
            _ => return self.refuse(&format!("`{}` cannot take", op.spelling()), operand.ty),
        };
        Ok(wrap(operand, ty, |operand| ExprKind::Unary(op, operand)))
    }

    /// `left op right`. In pointer plus integer the pointer comes first.
    pub(crate) fn binary(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Built {
        let (mut left, mut right) = (self.value(left), self.value(right));
        if op == BinaryOp::Add && self.is_steppable(right.ty) {
            std::mem::swap(&mut left, &mut right);
        }
        let kind = |left, right| ExprKind::Binary(op, left, right);
        if op.is_comparison()
            && let Some(ty) = self.common_pointer(&left, &right)
        {
            return Ok(join(self.convert(left, ty)?, self.convert(right, ty)?, Type::INT, kind));
        }
        if op == BinaryOp::Sub
            && self.is_steppable(left.ty)
            && self.env.compatible(self.env.core(left.ty), self.env.core(right.ty))
        {
            return Ok(join(left, right, Type::int(self.target().ptrdiff_t), kind));
        }
        let (first, second) = self.operand_types(op, &left, &right)?;
        let whole = if self.env.lanes(second).is_some() && self.env.lanes(first).is_none() {
            second
        } else {
            first
        };
        let ty = if op.is_comparison() { self.mask_type(whole)? } else { whole };
        Ok(join(Program::coerce(left, first), Program::coerce(right, second), ty, kind))
    }

    /// `left && right`.
    pub(crate) fn and(&mut self, left: Expr, right: Expr) -> Built {
        Ok(join(self.condition(left)?, self.condition(right)?, Type::INT, ExprKind::And))
    }

    /// `left || right`.
    pub(crate) fn or(&mut self, left: Expr, right: Expr) -> Built {
        Ok(join(self.condition(left)?, self.condition(right)?, Type::INT, ExprKind::Or))
    }

    /// `left, right`.
    pub(crate) fn comma(&mut self, left: Expr, right: Expr) -> Expr {
        let (left, right) = (self.value(left), self.value(right));
        let ty = right.ty;
        join(left, right, ty, ExprKind::Comma)
    }

    /// `condition ? then : otherwise`.
    pub(crate) fn conditional(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Built {
        let condition = self.condition(condition)?;
        let (then, otherwise) = (self.value(then), self.value(otherwise));
        let common = self.balanced_type(&then, &otherwise);
        let ty = match common.or_else(|| self.composite_pointer(&then, &otherwise)) {
            Some(ty) => ty,
            None if then.ty == otherwise.ty => then.ty,
            None if [then.ty, otherwise.ty].contains(&Type::VOID) => Type::VOID,
            None => return self.bad_operands("?:", &then, &otherwise),
        };
        let mut branch = |value: Expr| match ty {
            _ if value.ty == ty => Ok(Box::new(value)),
            Type::VOID => self.cast(value, ty).map(Box::new),
            _ => self.convert(value, ty).map(Box::new),
        };
        let (then, otherwise) = (branch(then)?, branch(otherwise)?);
        Ok(wrap(condition, ty, |condition| ExprKind::Conditional(condition, then, otherwise)))
    }

    /// The type that an assignment to `target` has, if `target` is a modifiable lvalue.
    fn assigned_type(&self, target: &Expr) -> Built<Type> {
        if !target.is_lvalue() {
            return Err(IllTyped("only an lvalue can be assigned to".into()));
        }
        let env = &self.env;
        if env.has_const(target.ty)
            || !env.is_complete(target.ty)
            || env.element(target.ty).is_some()
        {
            return self.refuse("nothing can be assigned to an lvalue of type", target.ty);
        }
        Ok(env.unqualified(target.ty))
    }

    /// `target = value`.
    pub(crate) fn assign(&mut self, target: Expr, value: Expr) -> Built {
        let ty = self.assigned_type(&target)?;
        Ok(join(target, self.convert(value, ty)?, ty, ExprKind::Assign))
    }

    /// `target op= value`.
    pub(crate) fn compound(&mut self, op: BinaryOp, target: Expr, value: Expr) -> Built {
        let (ty, value) = (self.assigned_type(&target)?, self.value(value));
        let (via, second) = self.operand_types(op, &target, &value)?;
        if self.env.is_vector(second) && !self.env.is_vector(via) {
            return self.bad_operands(op.spelling(), &target, &value);
        }
        let kind = |target, value| ExprKind::Compound { op, target, value, via };
        Ok(join(target, Program::coerce(value, second), ty, kind))
    }

    /// `++` if `op` is `Add`, `--` if it is `Sub`.
    pub(crate) fn step(&mut self, op: BinaryOp, postfix: bool, target: Expr) -> Built {
        let ty = self.assigned_type(&target)?;
        // A `_BitInt` is stepped in its own type, and so can overflow.
        let one = if matches!(self.env.kind(ty), Kind::ExtInt(_)) { ty } else { Type::INT };
        let (via, _) = self.operand_types(op, &target, &Expr::int(1, one))?;
        Ok(wrap(target, ty, |target| ExprKind::Step { op, postfix, target, via }))
    }
}
