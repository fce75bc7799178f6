//! Expressions and initialisers.

use std::sync::Arc;

use super::{Block, FunctionId, Place, VarId};
use crate::types::{Name, Type};

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    /// Qualified only if the expression is an lvalue.
    pub ty: Type,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    /// A constant in the range of its integer type. One of a complex type is imaginary.
    Int(i128),
    /// A constant, as the bits of its type's format. One of a complex type is imaginary.
    Float(u128),
    /// A string literal's elements, without the final zero. An lvalue of array type.
    Str(Arc<[u32]>),
    Var(VarId),
    Function(FunctionId),
    /// `e.field`, by index. An lvalue if `e` is one.
    Member(Box<Expr>, usize),
    /// `e->field`.
    Arrow(Box<Expr>, usize),
    /// `pointer[integer]`.
    Index(Box<Expr>, Box<Expr>),
    Deref(Box<Expr>),
    AddressOf(Box<Expr>),
    /// A compound literal: static at file scope, otherwise alive to the end of its block.
    Literal(Box<Init>),
    /// Implicit: the value of an lvalue.
    Load(Box<Expr>),
    /// Implicit: an array or function becomes a pointer.
    Decay(Box<Expr>),
    /// Implicit: a scalar is converted to this expression's type.
    Convert(Box<Expr>),
    /// An explicit conversion to a scalar type or `void`.
    Cast(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    /// Operands have the same type, except in shifts, in pointer plus or minus integer, and where a
    /// real number meets a vector or a complex one: it then has the type of a lane.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    Comma(Box<Expr>, Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    /// `target op= value`, computed in the type `via`.
    Compound {
        op: BinaryOp,
        target: Box<Expr>,
        value: Box<Expr>,
        via: Type,
    },
    /// `++` (`op` is `Add`) or `--` (`Sub`), computed in the type `via`.
    Step {
        op: BinaryOp,
        postfix: bool,
        target: Box<Expr>,
        via: Type,
    },
    /// A call through a function pointer, which is a `Decay` if the call is direct.
    Call(Box<Expr>, Vec<Expr>),
    SizeOf(Type),
    /// GNU `({ ... })`. Unless its type is `void`, the last statement is an expression: its value.
    Statements(Block),
    /// `va_start` on an lvalue of the program's `va_list` type.
    VaStart(Box<Expr>),
    /// `va_arg` at this expression's type.
    VaArg(Box<Expr>),
    VaEnd(Box<Expr>),
    /// `va_copy(to, from)`.
    VaCopy(Box<Expr>, Box<Expr>),
    /// `vector[integer]`; or of a complex number `__real__` with index 0 and `__imag__` with 1. An
    /// lvalue if the first operand is one.
    Lane(Box<Expr>, Box<Expr>),
    /// GNU `&&label`.
    Label(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnaryOp {
    Plus,
    Neg,
    /// `~`
    Complement,
    /// `!`
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BinaryOp {
    Mul,
    Div,
    Rem,
    Add,
    Sub,
    Shl,
    Shr,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
    BitAnd,
    BitXor,
    BitOr,
}

impl UnaryOp {
    pub fn spelling(self) -> &'static str {
        match self {
            UnaryOp::Plus => "+",
            UnaryOp::Neg => "-",
            UnaryOp::Complement => "~",
            UnaryOp::Not => "!",
        }
    }
}

impl BinaryOp {
    pub fn spelling(self) -> &'static str {
        const SPELLINGS: [&str; 16] =
            ["*", "/", "%", "+", "-", "<<", ">>", "<", "<=", ">", ">=", "==", "!=", "&", "^", "|"];
        SPELLINGS[self as usize]
    }

    pub fn is_comparison(self) -> bool {
        use BinaryOp::*;
        matches!(self, Lt | Le | Gt | Ge | Eq | Ne)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, BinaryOp::Shl | BinaryOp::Shr)
    }
}

/// An initialiser.
#[derive(Clone, Debug)]
pub(crate) enum Init {
    /// A value of the object's type, or a bare `Str` for an array of characters.
    Expr(Expr),
    /// Braces. What no item names is zero, and a later item overrides an earlier one.
    List(Vec<Item>),
}

/// One entry between braces.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    /// Element and member indices from the braces' object down to the one initialised. It is empty
    /// in `int x = { 1 }`, and has several steps where braces are elided or designators chained.
    pub path: Vec<u64>,
    /// Whether `path` is written out. If not, it must be where C's own counting arrives.
    pub designated: bool,
    pub init: Init,
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type) -> Expr {
        Expr { kind, ty, place: Place::default() }
    }

    /// An integer constant, which must be in the range of `ty`.
    pub fn int(value: i128, ty: Type) -> Expr {
        Expr::new(ExprKind::Int(value), ty)
    }

    pub fn at(self, place: Place) -> Expr {
        Expr { place, ..self }
    }

    /// The expression as written, without the implicit steps around it.
    pub fn bare(&self) -> &Expr {
        match &self.kind {
            ExprKind::Load(inner) | ExprKind::Decay(inner) | ExprKind::Convert(inner) => {
                inner.bare()
            }
            _ => self,
        }
    }

    /// Whether the expression designates an object or a function.
    pub fn is_lvalue(&self) -> bool {
        use ExprKind::*;
        match &self.kind {
            Str(_) | Var(_) | Function(_) | Arrow(..) | Index(..) | Deref(_) | Literal(_) => true,
            Member(of, _) | Lane(of, _) => of.is_lvalue(),
            _ => false,
        }
    }

    /// Whether this is a literal zero, perhaps cast to `void *`.
    pub fn is_null_constant(&self) -> bool {
        match &self.kind {
            ExprKind::Int(value) => *value == 0,
            ExprKind::Cast(inner) => {
                self.ty == Type::VOID_POINTER && matches!(inner.kind, ExprKind::Int(0))
            }
            _ => false,
        }
    }
}
