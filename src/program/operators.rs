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
    fn balanced_type(&self, left: &Expr, right: &Expr) -> Option<Type> {
        let kind = |expr| self.env.kind(self.promoted_type(expr));
        Some(match (kind(left), kind(right)) {
            (Kind::Int(a), Kind::Int(b)) => Type::int(self.target().balance(a, b)),
            (Kind::Float(a), Kind::Float(b)) => Type::float(a.max(b)),
            (Kind::Float(a), Kind::Int(_)) | (Kind::Int(_), Kind::Float(a)) => Type::float(a),
            _ => return None,
        })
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
    fn operand_types(&self, op: BinaryOp, left: &Expr, right: &Expr) -> Built<(Type, Type)> {
        use BinaryOp::*;
        let is_int = |expr: &Expr| self.env.as_int(expr.ty).is_some();
        let moves = matches!(op, Add | Sub) && self.is_steppable(left.ty) && is_int(right);
        let integers = is_int(left) && is_int(right);
        match self.balanced_type(left, right) {
            _ if moves || (op.is_shift() && integers) => {
                Ok((self.promoted_type(left), self.promoted_type(right)))
            }
            Some(ty) if integers || op.is_comparison() || matches!(op, Add | Sub | Mul | Div) => {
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
            (_, Kind::Int(_)) | (UnaryOp::Plus | UnaryOp::Neg, Kind::Float(_)) => operand.ty,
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
        let ty = if op.is_comparison() { Type::INT } else { first };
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
        let kind = |target, value| ExprKind::Compound { op, target, value, via };
        Ok(join(target, Program::coerce(value, second), ty, kind))
    }

    /// `++` if `op` is `Add`, `--` if it is `Sub`.
    pub(crate) fn step(&mut self, op: BinaryOp, postfix: bool, target: Expr) -> Built {
        let ty = self.assigned_type(&target)?;
        let (via, _) = self.operand_types(op, &target, &Expr::int(1, Type::INT))?;
        Ok(wrap(target, ty, |target| ExprKind::Step { op, postfix, target, via }))
    }
}
