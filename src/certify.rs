//! Writes a self-contained Coq file which proves that terms have their outcomes.

use crate::engines::{Answer, Outcome, Reason};
use crate::syntax::{Brief, Case, Index, Kind, Name, Op, Term};
use std::fmt::{self, Write};

/// What a certificate needs of the Coq development, each file after those it requires.
const DEVELOPMENT: [&str; 8] = [
    include_str!("../reference/coq/Specification.v"),
    include_str!("../reference/coq/Closures.v"),
    include_str!("../reference/coq/Interpreter.v"),
    include_str!("../reference/coq/Substitution.v"),
    include_str!("../reference/coq/Reduction.v"),
    include_str!("../reference/coq/Decoding.v"),
    include_str!("../reference/coq/Soundness.v"),
    include_str!("../reference/coq/Certificate.v"),
];

const INTRODUCTION: &str = "\
(** A certificate written by lamdiff. To check it, save it under a name such as
    certificate.v and run: coqc certificate.v

    The claims are at the end, and the specification that gives them their
    meaning comes first. What lies between is proof, and need not be trusted. *)
";

/// The most nodes that a term or its value may have: Coq takes them written out in full.
pub const MAX_NODES: u32 = 20_000;
/// Coq's parser recurses, so what lies deeper gets a definition of its own.
const MAX_NESTING: u32 = 50;
const LINE_WIDTH: usize = 100;
const NODES_IN_A_COMMENT: u32 = 200;

/// Why there is no certificate for an answer.
#[derive(Debug)]
pub enum Uncertifiable {
    /// The engine's answer, named here, says nothing about the term.
    NoOutcome(&'static str),
    TermTooLarge,
    ValueTooLarge,
}

impl fmt::Display for Uncertifiable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoOutcome(name) => write!(out, "the reference ended in `{name}`, not an outcome"),
            Self::TermTooLarge => write!(out, "the term has more than {MAX_NODES} nodes"),
            Self::ValueTooLarge => write!(out, "the value has more than {MAX_NODES} nodes"),
        }
    }
}

impl std::error::Error for Uncertifiable {}

/// Displays as the Coq file, with one theorem for each claim.
#[derive(Default)]
pub struct Certificate {
    statements: String,
    claims: usize,
    parts: usize,
}

impl Certificate {
    /// Claims that `case` ends in `answer`. Coq rejects the file unless that is so.
    pub fn claim(&mut self, case: Case<'_>, answer: &Answer<'_>) -> Result<(), Uncertifiable> {
        let (number, fuel, calls) = (self.claims + 1, case.fuel, answer.calls);
        let runs = format!("runs {fuel} program_{number}");
        let claim = match answer.outcome {
            _ if case.term.size() > MAX_NODES => return Err(Uncertifiable::TermTooLarge),
            Outcome::Value(value) if value.size() > MAX_NODES => {
                return Err(Uncertifiable::ValueTooLarge);
            }
            Outcome::Value(_) => format!("{runs} (Value value_{number})"),
            Outcome::Stuck(why) => format!("{runs} (Stuck {})", reason(why)),
            Outcome::OutOfFuel => format!("exists f a, {runs} (OutOfFuel f a)"),
            ref other => return Err(Uncertifiable::NoOutcome(other.name())),
        };
        self.claims = number;
        let story = format!("{}\nends in {answer}", Brief(case.term, NODES_IN_A_COMMENT));
        self.statements += &format!("\n(* {} *)\n", story.replace('\n', "\n   "));
        self.define(&format!("program_{number}"), case.term);
        if let Outcome::Value(value) = answer.outcome {
            self.define(&format!("value_{number}"), value);
        }
        self.statements += &format!(
            "Theorem outcome_{number} :\n  closed program_{number} /\\ {claim} {calls}.\n\
             Proof. by_evaluation. Qed.\n"
        );
        Ok(())
    }

    fn define(&mut self, name: &str, term: Term<'_>) {
        let body = term.descend(|| self.gallina(term, 0));
        self.statements += &format!("Definition {name} : term :=\n{}.\n", wrapped(&body));
    }

    fn gallina(&mut self, term: Term<'_>, nesting: u32) -> String {
        if nesting == MAX_NESTING {
            self.parts += 1;
            let name = format!("part_{}", self.parts);
            self.define(&name, term);
            return name;
        }
        let mut inner = |child: Term<'_>| child.descend(|| self.gallina(child, nesting + 1));
        let node = match term.kind() {
            Kind::Var(Index(index)) => format!("Var {index}"),
            Kind::Lam(x, body) => format!("Lam {} {}", quoted(x), inner(body)),
            Kind::Fix(f, x, body) => format!("Fix {} {} {}", quoted(f), quoted(x), inner(body)),
            Kind::App(f, a) => format!("App {} {}", inner(f), inner(a)),
            Kind::Let(x, a, b) => format!("Let {} {} {}", quoted(x), inner(a), inner(b)),
            Kind::Int(n) if n < 0 => format!("Int ({n})"),
            Kind::Int(n) => format!("Int {n}"),
            Kind::Bool(truth) => format!("Bool {truth}"),
            Kind::Op(op, a, b) => format!("Op {} {} {}", operator(op), inner(a), inner(b)),
            Kind::If(c, a, b) => format!("If {} {} {}", inner(c), inner(a), inner(b)),
            Kind::Con(tag, fields) => {
                format!("Con {} {}", quoted(tag), list(fields.iter().copied().map(inner)))
            }
            Kind::Match(subject, arms) => {
                let subject = inner(subject);
                let arms = arms.iter().map(|arm| {
                    let binders = list(arm.binders.iter().copied().map(quoted));
                    format!("Arm {} {binders} {}", quoted(arm.constructor), inner(arm.body))
                });
                format!("Match {subject} {}", list(arms))
            }
        };
        if nesting == 0 { node } else { format!("({node})") }
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(INTRODUCTION)?;
        for source in DEVELOPMENT {
            out.write_char('\n')?;
            let mut lines = source.lines().filter(|line| !line.starts_with("From Lamdiff Require"));
            lines.try_for_each(|line| writeln!(out, "{line}"))?;
        }
        write!(out, "\n(** * The claims *)\n\nOpen Scope string_scope.\n{}", self.statements)?;
        // One question for all the theorems, since each takes Coq a while.
        let theorems: String =
            (1..=self.claims).map(|n| format!("let _ := outcome_{n} in ")).collect();
        writeln!(out, "\nDefinition all_claims :=\n{}.", wrapped(&(theorems + "tt")))?;
        writeln!(out, "Print Assumptions all_claims.")
    }
}

/// Names hold neither quotes nor spaces.
fn quoted(name: Name) -> String {
    format!("\"{name}\"")
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join("; "))
}

fn wrapped(text: &str) -> String {
    let (mut lines, mut line_start) = (String::from(" "), 0);
    for word in text.split(' ') {
        if lines.len() - line_start + word.len() >= LINE_WIDTH {
            lines += "\n ";
            line_start = lines.len() - 1;
        }
        lines.extend([" ", word]);
    }
    lines
}

fn operator(op: Op) -> &'static str {
    match op {
        Op::Add => "Add",
        Op::Sub => "Subtract",
        Op::Mul => "Multiply",
        Op::Div => "Divide",
        Op::Lt => "Less",
        Op::Le => "LessOrEqual",
        Op::Gt => "Greater",
        Op::Ge => "GreaterOrEqual",
        Op::Eq => "Equal",
        Op::Ne => "NotEqual",
    }
}

fn reason(why: Reason) -> &'static str {
    match why {
        Reason::Type => "TypeError",
        Reason::NoMatch => "NoMatch",
        Reason::DivisionByZero => "DivisionByZero",
        Reason::Overflow => "Overflow",
    }
}
