//! Questions about what a program, or a part of one, contains.

use super::{Expr, ExprKind, Function, Generic, Global, Node, NodeMut, Program, VarId};
use crate::types::Kind;

impl Node<'_> {
    /// Whether `test` holds of this node or of anything below it.
    pub fn any(self, test: impl Fn(Node) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |node| found = found || test(*node));
        found
    }

    /// Whether `test` holds of an expression at or below this node.
    pub fn any_expr(self, test: impl Fn(&Expr) -> bool) -> bool {
        self.any(|node| matches!(node, Node::Expr(expr) if test(expr)))
    }

    /// Whether evaluating the node may store or call.
    pub fn acts(self) -> bool {
        self.any_expr(Expr::acts)
    }
}

impl<'a> NodeMut<'a> {
    /// [`Program::roots`], to be changed while the rest of the program is in use.
    pub fn roots(
        globals: &'a mut [Global],
        functions: &'a mut [Function],
    ) -> impl Iterator<Item = NodeMut<'a>> {
        let inits = globals.iter_mut().flat_map(|global| &mut global.init);
        let bodies = functions.iter_mut().flat_map(|function| &mut function.body).flatten();
        inits.map(NodeMut::Init).chain(bodies.map(NodeMut::Stmt))
    }
}

impl Expr {
    /// Whether the expression is just this variable, before any implicit step.
    pub fn is_var(&self, var: VarId) -> bool {
        matches!(self.kind, ExprKind::Var(named) if named == var)
    }

    /// Whether two places are written alike.
    pub fn is_spelled_like(&self, other: &Expr) -> bool {
        use ExprKind::*;
        match (&self.bare().kind, &other.bare().kind) {
            (Var(a), Var(b)) => a == b,
            (Int(a), Int(b)) => a == b,
            (Cast(a), Cast(b)) if self.bare().ty == other.bare().ty => a.is_spelled_like(b),
            (Deref(a), Deref(b)) => a.is_spelled_like(b),
            (Member(a, m), Member(b, n)) | (Arrow(a, m), Arrow(b, n)) => {
                m == n && a.is_spelled_like(b)
            }
            (Index(a, i), Index(b, j)) | (Lane(a, i), Lane(b, j)) => {
                a.is_spelled_like(b) && i.is_spelled_like(j)
            }
            (Binary(p, a, i), Binary(q, b, j)) => {
                p == q && a.is_spelled_like(b) && i.is_spelled_like(j)
            }
            _ => false,
        }
    }

    /// Whether the operation at the top may store or call.
    pub fn acts(&self) -> bool {
        use ExprKind::*;
        matches!(self.kind, Assign(..) | Compound { .. } | Step { .. } | Call(..) | Statements(_))
            || matches!(self.kind, VaStart(_) | VaArg(_) | VaEnd(_) | VaCopy(..))
    }
}

impl Program {
    /// The initialisers of the globals, and then the statements of the functions.
    pub(crate) fn roots(&self) -> impl Iterator<Item = Node<'_>> {
        let inits = self.globals.iter().flat_map(|global| &global.init);
        let bodies = self.functions.iter().flat_map(|function| function.body.iter().flatten());
        inits.map(Node::Init).chain(bodies.map(Node::Stmt))
    }

    /// Whether the program has a type or a built-in that only some compilers, releases or targets have.
    pub(crate) fn uses_recent_extensions(&self) -> bool {
        let is_recent = |ty| {
            self.env.traits(ty).is_atomic
                || matches!(
                    self.env.kind(ty),
                    Kind::ExtInt(_) | Kind::ExtFloat(_) | Kind::Vector(..) | Kind::Complex(_)
                )
        };
        super::tree::types(self).into_iter().any(is_recent)
            || self.any_expr(|expr| is_recent(expr.ty))
            || self.functions.iter().any(|function| Generic::named(&function.name).is_some())
    }

    /// Whether the program has such an expression.
    pub(crate) fn any_expr(&self, test: impl Fn(&Expr) -> bool) -> bool {
        self.roots().any(|root| root.any_expr(&test))
    }

    /// Whether evaluating `root` may store, call, or read something `volatile`.
    pub(crate) fn has_effects(&self, root: Node) -> bool {
        root.any_expr(|expr| match &expr.kind {
            ExprKind::Load(of) => self.env.qualifiers(of.ty).is_volatile,
            _ => expr.acts(),
        })
    }
}
