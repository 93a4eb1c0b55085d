//! The templates and options of one language.

use super::{Construct, Template};
use crate::dialects::operators::Level;
use crate::generate::{Features, Operators};
use crate::syntax::Op;
use rustc_hash::FxHashSet;

/// A target file's `[syntax]` table.
#[derive(Clone, Debug)]
pub struct Syntax {
    /// Those of one construct are its spellings, the plainest first.
    pub(super) templates: Vec<Template>,
    pub options: Options,
    /// No variable is given one of these.
    pub(super) reserved: FxHashSet<String>,
}

/// The keys of the table that are not templates.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub prelude: String,
    pub extension: Option<String>,
    /// Between the items of a tuple, instead of a comma.
    pub separator: Option<String>,
    pub reserved: Vec<String>,
    pub let_scope: LetScope,
    pub forbids_shadowing: bool,
    pub division: Division,
    /// Operands and arguments are evaluated from left to right, and the function first.
    pub is_left_to_right: bool,
    /// The target takes a program on one line.
    pub is_one_line: bool,
}

impl Options {
    pub fn separator(&self) -> &str {
        self.separator.as_deref().unwrap_or(", ")
    }
}

/// Where the name of a `let` may be seen, besides in what follows it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "target-file", derive(serde::Deserialize), serde(rename_all = "lowercase"))]
pub enum LetScope {
    /// Anywhere in its function, where it cannot be declared again.
    #[default]
    Function,
    /// In its own value. It cannot be declared again in its function.
    Itself,
    /// Nowhere, and declaring it again makes a new variable.
    After,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "target-file", derive(serde::Deserialize), serde(rename_all = "lowercase"))]
pub enum Division {
    #[default]
    Truncate,
    Floor,
    Float,
}

impl Syntax {
    /// An error says what is missing, with the construct that needs it.
    pub fn new(
        mut templates: Vec<Template>,
        options: Options,
    ) -> Result<Syntax, (Option<Construct>, String)> {
        let defaults = [
            (Construct::Program, "{body}"),
            (Construct::Var, "{x}"),
            (Construct::Group, "({value})"),
        ];
        for (construct, text) in defaults {
            if templates.iter().all(|template| template.construct != construct) {
                templates.extend(Template::parse(construct, text, None));
            }
        }
        // A variable named as a word of a template could hide what that word means.
        let texts = templates.iter().flat_map(Template::texts).chain([&*options.prelude]);
        let words = texts.flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let reserved = words.map(String::from).chain(options.reserved.clone()).collect();
        let syntax = Syntax { templates, options, reserved };
        syntax.lack().map_or(Ok(syntax), Err)
    }

    fn lack(&self) -> Option<(Option<Construct>, String)> {
        use Construct::*;
        let needs: [(&[Construct], &[Construct]); 25] = [
            (&[], &[Print]),
            (&[], &[Function, FunctionStatement]),
            (&[], &[Call]),
            (&[], &[Int, True]),
            (&[FunctionStatement, LetStatement, IfStatement], &[Return]),
            (&[False, If, IfStatement, And, Or, Not, PrintBool, Tuple], &[True]),
            (&[True], &[False]),
            (&[True], &[If, IfStatement]),
            (&[Negative, Tuple], &[Int]),
            (&[Tuple], &[Item]),
            (&[Item], &[Tuple]),
            (&[Tuple], &[Op(crate::syntax::Op::Eq)]),
            (&[Assign, Cell], &[Sequence, Block]),
            (&[Sequence, Block], &[Assign, AssignStatement, Cell]),
            (&[Sequence, Block], &[Int]),
            (&[CellGet, CellSet], &[Cell]),
            (&[Cell], &[CellGet]),
            (&[Cell], &[CellSet]),
            (
                &[
                    AssignStatement,
                    Statement,
                    WhileStatement,
                    ForStatement,
                    Break,
                    Continue,
                    EarlyReturn,
                ],
                &[Block],
            ),
            (&[Block], &[Statement]),
            (&[Block], &[LetStatement]),
            (&[Block], &[IfStatement]),
            (&[While, WhileStatement], &[True]),
            (&[While, Range], &[Sequence]),
            (&[Range, ForStatement, Break, Continue], &[While, WhileStatement]),
        ];
        if self.has(Sequence) && self.has(Block) {
            let choice = "with `block`, state is written in statements: take out `sequence`";
            return Some((Some(Sequence), choice.into()));
        }
        needs.into_iter().find_map(|(users, any_of)| {
            let user = users.iter().copied().find(|&user| self.has(user));
            let is_lacking =
                (users.is_empty() || user.is_some()) && !any_of.iter().any(|&it| self.has(it));
            let keys: Vec<_> = any_of.iter().map(|it| format!("`{}`", it.key())).collect();
            let who = user.map_or("[syntax]".into(), |user| format!("`{}`", user.key()));
            is_lacking.then(|| (user, format!("{who} needs a template for {}", keys.join(" or "))))
        })
    }

    pub fn features(&self) -> Features {
        Features {
            int: self.has(Construct::Int),
            bool: self.has(Construct::True),
            lets: self.has(Construct::Let) || self.has(Construct::LetStatement),
            fix: self.has(Construct::LetRec) || self.has(Construct::FunctionStatement),
            data: self.has(Construct::Tuple),
            assign: self.has(Construct::Sequence) || self.has(Construct::Block),
            loops: self.has(Construct::While) || self.has(Construct::WhileStatement),
            jump: self.has(Construct::EarlyReturn),
        }
    }

    pub fn missing_operators(&self) -> Operators {
        Op::ALL.into_iter().filter(|&op| !self.has(Construct::Op(op))).collect()
    }

    /// Whether some expression is written as a [list](Level::List).
    pub fn writes_lists(&self) -> bool {
        self.templates.iter().any(|template| template.level() == Level::List)
    }

    /// The first key by which the two would write a case differently.
    pub fn difference(&self, other: &Syntax) -> Option<&'static str> {
        let differs = |&construct: &Construct| {
            !self.all(construct).map(Template::parts).eq(other.all(construct).map(Template::parts))
        };
        let (ours, theirs) = (&self.options, &other.options);
        let options = [
            ("separator", ours.separator() != theirs.separator()),
            ("reserved", ours.reserved.iter().any(|word| !other.reserved.contains(word))),
            ("let_scope", ours.let_scope != theirs.let_scope),
            ("shadowing", ours.forbids_shadowing != theirs.forbids_shadowing),
            ("division", ours.division != theirs.division),
            ("left_to_right", ours.is_left_to_right != theirs.is_left_to_right),
        ];
        let option = options.into_iter().find_map(|(key, differs)| differs.then_some(key));
        Construct::all().find(differs).map(Construct::key).or(option)
    }

    pub(super) fn all(&self, construct: Construct) -> impl Iterator<Item = &Template> {
        self.templates.iter().filter(move |template| template.construct == construct)
    }

    pub(super) fn has(&self, construct: Construct) -> bool {
        self.all(construct).next().is_some()
    }
}
