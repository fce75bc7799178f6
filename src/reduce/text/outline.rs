//! Guesses which names each declaration at file scope introduces and uses, so that a whole header
//! can go in one step. A wrong guess only costs a candidate that the test then turns down.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::Tokens;

pub(super) struct Item<'a> {
    pub range: Range<usize>,
    /// The braces of a function's definition.
    pub body: Option<Range<usize>>,
    pub declares: Vec<&'a str>,
}

pub(super) struct Outline<'t, 'a> {
    tokens: &'t Tokens<'a>,
    pub items: Vec<Item<'a>>,
    declarers: FxHashMap<&'a str, Vec<usize>>,
}

/// The names of the declarators in a range, but not those of parameters, members or initialisers.
fn declarators<'a>(tokens: &Tokens<'a>, range: Range<usize>, depth: u32, names: &mut Vec<&'a str>) {
    let mut is_value = false;
    for at in tokens.outermost(range) {
        let next = tokens.at(at + 1);
        let is_nested = |open: usize| tokens.at(open) == "(" && tokens.at(open + 1) == "*";
        let ends_name = ["[", "=", ",", ";", ")"].contains(&next)
            || next == "(" && !is_nested(at + 1)
            || next.starts_with("__a");
        match tokens.inside(at) {
            _ if ["=", ","].contains(&tokens.at(at)) => is_value = tokens.at(at) == "=",
            _ if is_value => {}
            Some(inside) if is_nested(at) && depth < 8 => {
                declarators(tokens, inside, depth + 1, names)
            }
            _ if tokens.list[at].is_name() && ends_name => names.push(tokens.at(at)),
            _ => {}
        }
    }
}

/// The names in a directive.
fn words(directive: &str) -> impl Iterator<Item = &str> {
    directive.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

impl<'a> Item<'a> {
    fn of(tokens: &Tokens<'a>, range: Range<usize>) -> Item<'a> {
        let last = tokens.outermost(range.clone()).last().filter(|at| *at > range.start);
        let body = last.filter(|at| tokens.at(*at) == "{").map(|at| at..range.end);
        let (head, mut declares) =
            (range.start..body.as_ref().map_or(range.end, |it| it.start), Vec::new());
        if tokens.list[range.start].is_directive() {
            let mut words = words(tokens.at(range.start));
            declares.extend(words.next().filter(|first| *first == "define").and(words.next()));
        }
        declarators(tokens, head.clone(), 0, &mut declares);
        for open in head.filter(|at| tokens.at(*at) == "{") {
            let has_tag = open > 0 && tokens.list[open - 1].is_name();
            declares.extend(has_tag.then(|| tokens.before(open)));
            if tokens.before(open - usize::from(has_tag)) == "enum" {
                let constants = tokens.outermost(tokens.inside(open).unwrap_or_default());
                let constants = constants.filter(|at| ["{", ","].contains(&tokens.before(*at)));
                declares.extend(constants.map(|at| tokens.at(at)));
            }
        }
        Item { range, body, declares }
    }
}

impl<'t, 'a> Outline<'t, 'a> {
    pub fn of(tokens: &'t Tokens<'a>) -> Outline<'t, 'a> {
        let items: Vec<Item> =
            tokens.items(tokens.all()).into_iter().map(|it| Item::of(tokens, it)).collect();
        let mut declarers = FxHashMap::<_, Vec<_>>::default();
        for (index, item) in items.iter().enumerate() {
            item.declares.iter().for_each(|name| declarers.entry(*name).or_default().push(index));
        }
        Outline { tokens, items, declarers }
    }

    /// The text with only the items that are `kept`, and those that these need. The functions that
    /// are `hollow` are only declared.
    pub fn spell(&self, kept: impl Fn(usize) -> bool, hollow: impl Fn(usize) -> bool) -> String {
        let (tokens, mut unasked) = (self.tokens, self.declarers.clone());
        let mut pending: Vec<usize> = (0..self.items.len()).filter(|it| kept(*it)).collect();
        let mut spelled = vec![Some(""); tokens.list.len()];
        while let Some(index) = pending.pop() {
            let Item { range, body, .. } = &self.items[index];
            if spelled[range.start].is_none() {
                continue;
            }
            let end = body.as_ref().filter(|_| hollow(index)).map_or(range.end, |body| body.start);
            spelled[range.start..end].fill(None);
            if end < range.end {
                spelled[end] = Some(";");
            }
            for at in (range.start..end).filter(|at| ![".", "->"].contains(&tokens.before(*at))) {
                let mut ask = |name: &str| pending.extend(unasked.remove(name).unwrap_or_default());
                match tokens.list[at].is_directive() {
                    true => words(tokens.at(at)).for_each(ask),
                    false => ask(tokens.at(at)),
                }
            }
        }
        tokens.spell(|at| spelled[at])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "\
#define N M
enum { L, M = 2 };
typedef size (*handler)(int a), *other;
struct s { struct t { int a; } b; } c = { d }, e[N];
int unused(int x) __attribute__((pure));
int g(void) { return unused(1); }
int f(handler h) { return e->unused + g(); }
";

    #[test]
    fn an_item_declares_its_own_names_alone() {
        let tokens = Tokens::of(TEXT);
        let names: Vec<String> =
            Outline::of(&tokens).items.iter().map(|it| it.declares.join(" ")).collect();
        assert_eq!(names, ["N", "L M", "handler other", "c e s t", "unused", "g", "f"]);
    }

    #[test]
    fn what_is_kept_brings_what_it_needs() {
        let tokens = Tokens::of(TEXT);
        let outline = Outline::of(&tokens);
        assert_eq!(outline.spell(|it| it == 6, |_| false), TEXT);
        let hollow = outline.spell(|it| it == 6, |it| it == 5);
        assert!(hollow.contains("int g(void) ;") && !hollow.contains("pure"), "{hollow}");
    }
}
