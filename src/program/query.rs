//! Questions about what a program, or a part of one, contains.

use super::{Expr, ExprKind, Node, Program};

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
}

impl Expr {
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
