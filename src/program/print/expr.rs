//! Prints expressions and initialisers.

use super::{Printer, constant};
use crate::program::{BinaryOp, Expr, ExprKind, Init, Node, VarId};
use crate::types::{Int, Kind, Type};

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Comma,
    Assign,
    Conditional,
    Or,
    And,
    Bitwise,
    Compare,
    Shift,
    Add,
    Mul,
    Prefix,
    Postfix,
}

/// The level of an operator and those that its operands need. Mixed bitwise, shift and comparison
/// operators get more parentheses than C asks for, as compilers' warnings advise.
fn binary_levels(op: BinaryOp) -> (Level, Level, Level) {
    use BinaryOp::*;
    match op {
        Mul | Div | Rem => (Level::Mul, Level::Mul, Level::Prefix),
        Add | Sub => (Level::Add, Level::Add, Level::Mul),
        Shl | Shr => (Level::Shift, Level::Mul, Level::Mul),
        Lt | Le | Gt | Ge | Eq | Ne => (Level::Compare, Level::Shift, Level::Shift),
        BitAnd | BitXor | BitOr => (Level::Bitwise, Level::Mul, Level::Mul),
    }
}

fn level(expr: &Expr) -> Level {
    use ExprKind::*;
    match &expr.kind {
        Comma(..) => Level::Comma,
        Assign(..) | Compound { .. } => Level::Assign,
        Conditional(..) => Level::Conditional,
        Or(..) => Level::Or,
        And(..) => Level::And,
        Binary(op, ..) => binary_levels(*op).0,
        Int(_) | Float(_) | Deref(_) | AddressOf(_) | Cast(_) | Unary(..) | SizeOf(_) => {
            Level::Prefix
        }
        Step { postfix: false, .. } | Label(_) => Level::Prefix,
        _ => Level::Postfix,
    }
}

impl Printer<'_> {
    /// Prints `expr` where an expression of at least the level `least` is expected.
    pub(super) fn expr(&mut self, expr: &Expr, least: Level) {
        let expr = expr.bare();
        let parenthesised =
            if self.complex_part(expr).is_some() { Level::Prefix } else { level(expr) } < least;
        self.put(if parenthesised { "(" } else { "" });
        self.operator(expr);
        self.put(if parenthesised { ")" } else { "" });
    }

    fn type_name(&mut self, ty: Type) {
        self.out += &self.program.env.declaration(ty, "", &self.naming);
    }

    /// The operator and the operand, if `expr` is a part of a complex number.
    fn complex_part<'e>(&self, expr: &'e Expr) -> Option<(&'static str, &'e Expr)> {
        let ExprKind::Lane(of, index) = &expr.kind else { return None };
        let op = if matches!(index.kind, ExprKind::Int(0)) { "__real__ " } else { "__imag__ " };
        matches!(self.program.env.kind(of.ty), Kind::Complex(_)).then_some((op, of))
    }

    fn parenthesised_type(&mut self, ty: Type) {
        self.put("(");
        self.type_name(ty);
        self.put(")");
    }

    /// Writes a token, apart from the last one if the two would merge.
    fn token(&mut self, text: &str) {
        if ['-', '+', '&'].iter().any(|&sign| text.starts_with(sign) && self.out.ends_with(sign)) {
            self.put(" ");
        }
        self.put(text);
    }

    fn prefix(&mut self, op: &str, operand: &Expr) {
        self.token(op);
        self.expr(operand, Level::Prefix);
    }

    fn infix(&mut self, left: (&Expr, Level), op: &[&str], right: (&Expr, Level)) {
        self.expr(left.0, left.1);
        op.iter().for_each(|part| self.put(part));
        self.expr(right.0, right.1);
    }

    fn select(&mut self, op: &str, record: Type, index: usize) {
        let field = self.program.env.fields(record).get(index);
        self.put(op);
        self.put(&super::names::portable(
            field.and_then(|field| field.name.as_deref()).unwrap_or("?"),
        ));
    }

    fn arguments<'e>(&mut self, open: &str, arguments: impl IntoIterator<Item = &'e Expr>) {
        self.put(open);
        for (position, argument) in arguments.into_iter().enumerate() {
            self.put(if position > 0 { ", " } else { "" });
            self.expr(argument, Level::Assign);
        }
    }

    fn constant(&self, expr: &Expr) -> String {
        let (env, target) = (&self.program.env, self.program.target());
        match (&expr.kind, env.kind(expr.ty)) {
            (ExprKind::Int(value), Kind::Int(int)) => constant::integer(target, int, *value),
            (ExprKind::Int(value), Kind::ExtInt(int)) => constant::extended(target, int, *value),
            (ExprKind::Int(value), Kind::Complex(_)) => format!("{value}i"),
            (ExprKind::Int(value), _) => value.to_string(),
            (ExprKind::Float(bits), _) => {
                env.as_real(env.lane(expr.ty)).map_or("?".into(), |real| {
                    constant::floating(target, real, *bits)
                        + if env.lanes(expr.ty).is_some() { "i" } else { "" }
                })
            }
            (ExprKind::Str(units), Kind::Array(element, _)) => {
                constant::string(target, env.as_int(element).unwrap_or(Int::Char), units)
            }
            _ => "?".into(),
        }
    }

    fn operator(&mut self, expr: &Expr) {
        use ExprKind::*;
        if let Some((op, of)) = self.complex_part(expr) {
            return self.prefix(op, of);
        }
        match &expr.kind {
            Label(name) => self.token(&format!("&&{}", super::names::portable(name))),
            Int(_) | Float(_) | Str(_) => self.token(&self.constant(expr)),
            Var(id) => self.out.push_str(self.naming.var(*id)),
            Function(id) => self.out.push_str(self.naming.function(*id)),
            Load(inner) | Decay(inner) | Convert(inner) => self.operator(inner),
            Member(of, index) => {
                self.expr(of, Level::Postfix);
                self.select(".", of.ty, *index);
            }
            Arrow(of, index) => {
                self.expr(of, Level::Postfix);
                self.select("->", self.program.env.pointee(of.ty).unwrap_or(of.ty), *index);
            }
            Index(base, index) | Lane(base, index) => {
                self.infix((base, Level::Postfix), &["["], (index, Level::Comma));
                self.put("]");
            }
            Deref(pointer) => self.prefix("*", pointer),
            AddressOf(of) => self.prefix("&", of),
            Unary(op, operand) => self.prefix(op.spelling(), operand),
            Literal(init) => {
                self.parenthesised_type(expr.ty);
                let braced = matches!(**init, Init::List(_));
                self.put(if braced { "" } else { "{ " });
                self.init(expr.ty, init);
                self.put(if braced { "" } else { " }" });
            }
            Cast(operand) => {
                self.parenthesised_type(expr.ty);
                self.expr(operand, Level::Prefix);
            }
            SizeOf(ty) => {
                self.put("sizeof");
                self.parenthesised_type(*ty);
            }
            Binary(op, left, right) => {
                let (_, first, second) = binary_levels(*op);
                self.infix((left, first), &[" ", op.spelling(), " "], (right, second));
            }
            And(left, right) => self.infix((left, Level::And), &[" && "], (right, Level::Bitwise)),
            Or(left, right) => self.infix((left, Level::Or), &[" || "], (right, Level::And)),
            Conditional(condition, then, otherwise) => {
                self.infix((condition, Level::Or), &[" ? "], (then, Level::Conditional));
                self.put(" : ");
                self.expr(otherwise, Level::Conditional);
            }
            Comma(left, right) => self.infix((left, Level::Comma), &[", "], (right, Level::Assign)),
            Assign(target, value) => {
                self.infix((target, Level::Prefix), &[" = "], (value, Level::Assign));
            }
            Compound { op, target, value, .. } => {
                let op = [" ", op.spelling(), "= "];
                self.infix((target, Level::Prefix), &op, (value, Level::Assign));
            }
            Step { op, postfix, target, .. } => {
                let op = if *op == BinaryOp::Add { "++" } else { "--" };
                if !postfix {
                    return self.prefix(op, target);
                }
                self.expr(target, Level::Postfix);
                self.put(op);
            }
            Statements(body) => {
                self.put("(");
                self.block(body);
                self.put(")");
            }
            Call(..) | VaStart(_) | VaArg(_) | VaEnd(_) | VaCopy(..) => self.call(expr),
        }
    }

    /// Whether a call that was written without a prototype in scope might break a printed one: by
    /// its number of arguments, or because an expression such as `*f` or `c ? f : g` takes it up.
    fn breaks_prototype(&self, callee: &Expr, count: usize) -> bool {
        let ExprKind::Function(id) = callee.bare().kind else {
            return Node::Expr(callee).any_expr(|part| {
                matches!(part.kind, ExprKind::Function(id) if self.program[id].ty != part.ty)
            });
        };
        self.program.env.as_signature(self.program[id].ty).is_some_and(|signature| {
            let wanted = signature.params.as_ref().map_or(count, Vec::len);
            count < wanted || (count > wanted && !signature.variadic)
        })
    }

    fn call(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Call(callee, arguments) => {
                if self.breaks_prototype(callee, arguments.len()) {
                    self.put("(");
                    self.parenthesised_type(callee.ty);
                    self.expr(callee, Level::Prefix);
                    self.put(")");
                } else {
                    self.expr(callee, Level::Postfix);
                }
                self.arguments("(", arguments);
                if matches!(callee.bare().kind, ExprKind::Function(id) if &*self.program[id].name == "__builtin_convertvector")
                {
                    self.put(", ");
                    self.type_name(expr.ty);
                }
            }
            ExprKind::VaStart(list) => {
                let last = Some(
                    self.last_param
                        .map_or(Expr::int(0, Type::INT), |param| self.program.var(param)),
                );
                self.arguments("__builtin_va_start(", [&**list].into_iter().chain(&last));
            }
            ExprKind::VaArg(list) => {
                self.arguments("__builtin_va_arg(", [&**list]);
                self.put(", ");
                self.type_name(expr.ty);
            }
            ExprKind::VaEnd(list) => self.arguments("__builtin_va_end(", [&**list]),
            ExprKind::VaCopy(to, from) => self.arguments("__builtin_va_copy(", [&**to, &**from]),
            _ => {}
        }
        self.put(")");
    }

    /// A variable's declarator with its initialiser.
    pub(super) fn initialised(&mut self, var: VarId, init: Option<&Init>) {
        self.variable(var);
        if let Some(init) = init {
            self.put(" = ");
            self.init(self.program[var].ty, init);
        }
    }

    fn init(&mut self, ty: Type, init: &Init) {
        let items = match init {
            Init::Expr(value) => return self.expr(value, Level::Assign),
            Init::List(items) => items,
        };
        let env = &self.program.env;
        self.put("{");
        for (position, item) in items.iter().enumerate() {
            self.put(if position > 0 { ", " } else { " " });
            let mut inner = ty;
            for &step in &item.path {
                match (item.designated && !env.is_vector(inner), env.element(inner)) {
                    (false, _) => {}
                    (true, Some(_)) => self.out += &format!("[{step}]"),
                    (true, None) => self.select(".", inner, step as usize),
                }
                inner = env.component(inner, step).unwrap_or(inner);
            }
            self.put(if item.designated && !item.path.is_empty() { " = " } else { "" });
            self.init(inner, &item.init);
        }
        self.put(if items.is_empty() { "}" } else { " }" });
    }
}
