//! Initialisers: braces, designators and C's counting where they are left out (C11 6.7.9).

use super::Parser;
use super::constant::node_count;
use crate::frontend::error::{Blame, Parsed, ill_formed, unsupported};
use crate::frontend::lex::TokenKind;
use crate::program::{Expr, ExprKind, Init, Item, Node, Place};
use crate::types::{Kind, Length, Rank, Type};

/// One step down from the object between the braces: an aggregate and a part of it.
#[derive(Clone, Copy)]
struct Step {
    aggregate: Type,
    index: u64,
}

/// A range designator: which step it is, and its first index. The step has the last.
type Range = (usize, u64);

impl Parser<'_> {
    /// Reads the initialiser of an object of type `ty`, and returns the type that it completes.
    pub(super) fn initializer(&mut self, ty: Type) -> Parsed<(Init, Type)> {
        let (place, env) = (self.place(), &self.program.env);
        if self.has_variable_size(ty) && self.is("{") && self.ahead(1).text == "}" {
            return unsupported(place, "`{}` for a variable-length array");
        }
        if self.has_variable_size(ty) || (!env.is_complete(ty) && env.element(ty).is_none()) {
            return ill_formed(
                place,
                format!("an object of type `{}` cannot be initialised", self.spell(ty)),
            );
        }
        let init = if self.is("{") {
            self.braces(ty)?
        } else {
            let value = self.assignment()?;
            self.whole(ty, value)?
        };
        let Kind::Array(element, Length::Unknown) = self.program.env.kind(ty) else {
            return Ok((init, ty));
        };
        let count = match &init {
            Init::Expr(Expr { kind: ExprKind::Str(units), .. }) => units.len() as u64 + 1,
            Init::Expr(_) => 0,
            Init::List(items) => {
                items.iter().map(|item| item.path[0].saturating_add(1)).max().unwrap_or(0)
            }
        };
        let array = self.program.env.array_of(element, Length::Fixed(count));
        Ok((init, self.checked_size(array, place)?))
    }

    /// Whether `value` is a string literal that can fill an array of type `ty`.
    fn fills(&self, ty: Type, value: &Expr) -> bool {
        let env = &self.program.env;
        let element = |ty| env.as_int(env.element(ty)?);
        match (&value.kind, element(ty), element(value.ty)) {
            (ExprKind::Str(_), Some(to), Some(from)) => {
                to == from || [to, from].map(|int| int.rank()) == [Rank::Char; 2]
            }
            _ => false,
        }
    }

    /// Initialises a whole object of type `ty` with one value.
    fn whole(&mut self, ty: Type, value: Expr) -> Parsed<Init> {
        let place = value.place;
        match (self.program.env.kind(ty), &value.kind) {
            (Kind::Array(_, Length::Fixed(count)), ExprKind::Str(units))
                if self.fills(ty, &value) && units.len() as u64 > count =>
            {
                self.tolerate();
                let element = self.program.env.element(value.ty).unwrap_or(Type::CHAR);
                self.string_of(&units[..count as usize], element, place).map(Init::Expr)
            }
            _ if self.fills(ty, &value) => Ok(Init::Expr(value)),
            (Kind::Array(..), ExprKind::Literal(_)) => {
                unsupported(place, "initialising an array with a compound literal")
            }
            (Kind::Array(..), _) => {
                ill_formed(place, "an array needs braces or a string of its type")
            }
            _ => {
                self.check_assignment(&value)?;
                self.program.convert(value, ty).blame(place).map(Init::Expr)
            }
        }
    }

    fn braces(&mut self, ty: Type) -> Parsed<Init> {
        self.nested(|p| {
            p.expect("{")?;
            let init = if p.program.env.is_scalar(ty) {
                p.braced_scalar(ty)?
            } else {
                p.braced_aggregate(ty)?
            };
            p.expect("}")?;
            Ok(init)
        })
    }

    fn braced_scalar(&mut self, ty: Type) -> Parsed<Init> {
        self.program.lenient |= self.is("}") || self.is("{");
        let init = if self.is("}") {
            self.whole(ty, Expr::int(0, Type::INT))?
        } else {
            self.initializer(ty)?.0
        };
        while self.eat(",") && !self.is("}") {
            if self.program.env.lanes(ty).is_some() {
                return unsupported(self.place(), "a list of the parts of a complex number");
            }
            self.excess()?;
        }
        Ok(match init {
            Init::Expr(_) => Init::List(vec![Item { path: Vec::new(), designated: false, init }]),
            list => list,
        })
    }

    /// Reads an initialiser for which there is no room. Compilers warn and drop it.
    fn excess(&mut self) -> Parsed {
        let place = self.place();
        if self.is("{") {
            return unsupported(place, "an initialiser list with too many elements");
        }
        self.tolerate();
        let dropped = self.assignment()?;
        if self.program.has_effects(Node::Expr(&dropped)) {
            return unsupported(
                place,
                "a side effect in an initialiser for which there is no room",
            );
        }
        Ok(())
    }

    fn braced_aggregate(&mut self, ty: Type) -> Parsed<Init> {
        let mut items = Vec::new();
        let mut steps = Vec::from_iter(self.part_from(ty, 0));
        while !self.is("}") {
            let (place, mut ranges) = (self.place(), Vec::new());
            let designated = self.designation(ty, &mut steps, &mut ranges)?;
            if steps.is_empty() {
                self.excess()?;
            } else {
                let value = if self.is("{") { None } else { Some(self.assignment()?) };
                if let Some(text) = value
                    .as_ref()
                    .filter(|value| items.is_empty() && !designated && self.fills(ty, value))
                {
                    self.eat(",");
                    return self.whole(ty, text.clone());
                }
                let named = steps.len();
                let init = self.part(&mut steps, value, place)?;
                if !ranges.is_empty() && steps.len() > named {
                    return unsupported(place, "a range designator with elided braces");
                }
                let path = steps.iter().map(|step| step.index).collect();
                self.repeat(Item { path, designated, init }, &ranges, &mut items, place)?;
                self.advance(&mut steps);
            }
            if !self.eat(",") {
                break;
            }
        }
        Ok(Init::List(items))
    }

    /// The first part of `aggregate`, from `index` on, that takes an initialiser.
    fn part_from(&self, aggregate: Type, index: u64) -> Option<Step> {
        let index = match self.program.env.kind(aggregate) {
            Kind::Array(_, Length::Fixed(count)) if index >= count => return None,
            Kind::Vector(_, count) if index >= count.into() => return None,
            Kind::Array(..) | Kind::Vector(..) => index,
            _ => {
                let mut later = self.program.env.fields(aggregate).iter().skip(index as usize);
                index + later.position(|field| field.name.is_some())? as u64
            }
        };
        Some(Step { aggregate, index })
    }

    fn part_type(&self, step: Step) -> Type {
        let part = self.program.env.component(step.aggregate, step.index);
        part.expect("a step leads to a part of its aggregate")
    }

    /// Moves on to the next part. No steps are left if there is none.
    fn advance(&self, steps: &mut Vec<Step>) {
        while let Some(Step { aggregate, index }) = steps.pop() {
            if !self.program.env.is_union(aggregate)
                && let Some(next) = self.part_from(aggregate, index.saturating_add(1))
            {
                return steps.push(next);
            }
        }
    }

    /// Initialises the part at `steps` with `value`, or with braces. If that needs braces which
    /// are left out, `steps` goes further down.
    fn part(&mut self, steps: &mut Vec<Step>, value: Option<Expr>, place: Place) -> Parsed<Init> {
        loop {
            let ty = self.part_type(steps[steps.len() - 1]);
            let env = &self.program.env;
            if !env.is_complete(ty) {
                return unsupported(place, "an initialiser for a flexible array member");
            }
            let is_whole = |value: &Expr| {
                let is_record = env.as_record(ty).is_some() && env.core(ty) == env.core(value.ty);
                env.is_scalar(ty)
                    || is_record
                    || (env.is_vector(ty) && env.is_vector(value.ty))
                    || self.fills(ty, value)
            };
            match value {
                None => return self.braces(ty),
                Some(value) if is_whole(&value) => return self.whole(ty, value),
                Some(_) => match self.part_from(ty, 0) {
                    Some(step) => steps.push(step),
                    None => {
                        return unsupported(
                            place,
                            "an initialiser without braces for an empty aggregate",
                        );
                    }
                },
            }
        }
    }

    /// Reads designators if there are any, which then replace `steps`.
    fn designation(
        &mut self,
        whole: Type,
        steps: &mut Vec<Step>,
        ranges: &mut Vec<Range>,
    ) -> Parsed<bool> {
        let is_old_form = self.peek().kind == TokenKind::Name && self.ahead(1).text == ":";
        if !is_old_form && !self.is(".") && !self.is("[") {
            return Ok(false);
        }
        steps.clear();
        loop {
            let aggregate = steps.last().map_or(whole, |step| self.part_type(*step));
            if self.eat("[") {
                let (first, index) = self.designated_range(aggregate)?;
                ranges.extend((first < index).then_some((steps.len(), first)));
                steps.push(Step { aggregate, index });
            } else if self.eat(".") || steps.is_empty() {
                let (name, mut aggregate) = (self.name()?, aggregate);
                for index in self.member_path(aggregate, name)? {
                    steps.push(Step { aggregate, index: index as u64 });
                    aggregate = self.program.env.fields(aggregate)[index].ty;
                }
            } else {
                // Old GNU C has `member: value` and `[index] value`.
                self.program.lenient |= !self.eat(if is_old_form { ":" } else { "=" });
                return Ok(true);
            }
        }
    }

    fn designated_range(&mut self, array: Type) -> Parsed<(u64, u64)> {
        let (place, first) = (self.place(), self.integer_constant()?);
        let last = if self.eat("...") { self.integer_constant()? } else { first };
        self.expect("]")?;
        let is_array = self.program.env.element(array).is_some();
        match (u64::try_from(first), u64::try_from(last)) {
            (Ok(first), Ok(last))
                if is_array && first <= last && self.part_from(array, last).is_some() =>
            {
                Ok((first, last))
            }
            _ => ill_formed(place, format!("`{}` has no such element", self.spell(array))),
        }
    }

    /// Adds `item`, once for every index in its range designators.
    fn repeat(
        &mut self,
        item: Item,
        ranges: &[Range],
        items: &mut Vec<Item>,
        place: Place,
    ) -> Parsed {
        let start = items.len();
        if !ranges.is_empty() && self.program.has_effects(Node::Init(&item.init)) {
            return unsupported(place, "a side effect after a range designator");
        }
        let has =
            |test: fn(&ExprKind) -> bool| Node::Init(&item.init).any_expr(|it| test(&it.kind));
        if !ranges.is_empty()
            && has(|kind| matches!(kind, ExprKind::Literal(_)))
            && has(|kind| matches!(kind, ExprKind::AddressOf(_) | ExprKind::Decay(_)))
        {
            return unsupported(
                place,
                "the address of a compound literal after a range designator",
            );
        }
        items.push(item);
        for &(step, first) in ranges.iter().rev() {
            let group = items.split_off(start);
            let last = group[0].path[step];
            let size = group.len() * (node_count(Node::Init(&group[0].init)) + group[0].path.len());
            let copies = usize::try_from(last - first).unwrap_or(usize::MAX);
            self.copy_nodes(size.saturating_mul(copies), place)?;
            for index in first..=last {
                items.extend(group.iter().cloned().map(|mut item| {
                    item.path[step] = index;
                    item
                }));
            }
        }
        Ok(())
    }
}
