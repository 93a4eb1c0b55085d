//! A closed term that owns its memory, as a compact string of bytes.
//!
//! Each node is a tag, a spelling if the tag's top bit is set, the node's own numbers and names,
//! then its children. Numbers are LEB128. libFuzzer corpora hold these bytes, so they never change.

use super::mark::MARKS;
use super::name::is_spellable;
use super::stack::{UNCHECKED_LEVELS, deep};
use super::{Arena, Arm, Index, Kind, MAX_NESTING, Name, Op, Term};
use std::fmt;

/// A closed term that can be stored and sent between threads.
///
/// ```
/// let program: lamdiff::Program = r"let twice f x = f (f x) in twice".parse()?;
/// assert_eq!(program.to_string(), r"let twice = \f. \x. f (f x) in twice");
/// # Ok::<(), lamdiff::ReadError>(())
/// ```
#[derive(Clone)]
pub struct Program(Vec<u8>);

const VAR: u8 = 0;
const LAM: u8 = 1;
const FIX: u8 = 2;
const APP: u8 = 3;
const LET: u8 = 4;
const INT: u8 = 5;
const FALSE: u8 = 6;
const TRUE: u8 = 7;
const IF: u8 = 8;
const CON: u8 = 9;
const MATCH: u8 = 10;
const FIRST_OP: u8 = 11;
/// Then the position of the mark, and its number.
const MARKED: u8 = 21;
const SPELLED: u8 = 0x80;
/// Smaller numbers are built-in names; this plus a length starts a name written out.
const WRITTEN_NAME: u64 = 64;

impl Program {
    /// With the spellings of a note: one number for each node, parents first.
    pub(crate) fn spelled(&self, numbers: &str) -> Result<Program, String> {
        let spellings: Result<Vec<u8>, _> = numbers.split_whitespace().map(str::parse).collect();
        let mut spellings = spellings.map_err(|_| "spellings are numbers up to 255")?.into_iter();
        let arena = Arena::new();
        let term = self.term(&arena);
        if spellings.len() != term.size() as usize {
            let counts =
                format!("{} spellings for a term of {} nodes", spellings.len(), term.size());
            return Err(format!("{counts}: after editing the term, delete this note"));
        }
        Ok(Program::new(arena.respell(term, &mut || spellings.next().unwrap_or(0))))
    }

    /// `term` must be closed.
    pub(crate) fn new(term: Term<'_>) -> Program {
        assert!(term.is_closed(), "a program is closed, but this is not: {term:?}");
        let mut bytes = Vec::with_capacity(2 * term.size() as usize);
        Program::write(term, &mut bytes);
        Program(bytes)
    }

    pub(crate) fn term<'a>(&self, arena: &'a Arena) -> Term<'a> {
        let mut reader = Reader { bytes: &self.0, arena, levels_left: u32::MAX };
        reader.term().expect("a program holds what `Program::write` wrote")
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Gives `inspect` the program as a [`Term`].
    pub fn with_term<R>(&self, inspect: impl FnOnce(Term<'_>) -> R) -> R {
        inspect(self.term(&Arena::new()))
    }

    /// The program that `bytes` hold, if they hold exactly one.
    pub(crate) fn decode<'a>(bytes: &[u8], arena: &'a Arena) -> Option<Term<'a>> {
        let mut reader = Reader { bytes, arena, levels_left: MAX_NESTING + 1 };
        reader.term().filter(|term| term.is_program() && reader.bytes.is_empty())
    }

    pub(crate) fn write(term: Term<'_>, out: &mut Vec<u8>) {
        let tag = match term.kind() {
            Kind::Var(_) => VAR,
            Kind::Lam(..) => LAM,
            Kind::Fix(..) => FIX,
            Kind::App(..) => APP,
            Kind::Let(..) => LET,
            Kind::Int(_) => INT,
            Kind::Bool(false) => FALSE,
            Kind::Bool(true) => TRUE,
            Kind::If(..) => IF,
            Kind::Con(name, _) if name.is_reserved() => MARKED,
            Kind::Con(..) => CON,
            Kind::Match(..) => MATCH,
            Kind::Op(op, ..) => FIRST_OP + op as u8,
        };
        match term.spelling() {
            0 => out.push(tag),
            spelling => out.extend([tag | SPELLED, spelling]),
        }
        match term.kind() {
            Kind::Var(Index(index)) => write_number(index.into(), out),
            Kind::Lam(x, _) | Kind::Let(x, ..) => write_name(x, out),
            Kind::Fix(f, x, _) => [f, x].into_iter().for_each(|name| write_name(name, out)),
            Kind::Int(n) => write_number(((n << 1) ^ (n >> 63)) as u64, out),
            Kind::Con(name, _) if let Some((mark, number)) = name.mark() => {
                out.push(mark as u8);
                write_number(number.into(), out);
            }
            Kind::Con(name, fields) => {
                write_name(name, out);
                write_number(fields.len() as u64, out);
            }
            Kind::Match(_, arms) => {
                write_number(arms.len() as u64, out);
                for arm in arms {
                    write_name(arm.constructor, out);
                    write_number(arm.binders.len() as u64, out);
                    arm.binders.iter().for_each(|&name| write_name(name, out));
                }
            }
            Kind::App(..) | Kind::Bool(_) | Kind::If(..) | Kind::Op(..) => {}
        }
        term.descend(|| term.children().for_each(|(child, _)| Program::write(child, out)));
    }
}

fn write_number(mut number: u64, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn write_name(name: Name, out: &mut Vec<u8>) {
    if Name::built_in(name.number()).is_some() {
        return write_number(name.number().into(), out);
    }
    write_number(WRITTEN_NAME + name.as_str().len() as u64, out);
    out.extend(name.as_str().as_bytes());
}

struct Reader<'b, 'a> {
    bytes: &'b [u8],
    arena: &'a Arena,
    levels_left: u32,
}

impl<'a> Reader<'_, 'a> {
    fn term(&mut self) -> Option<Term<'a>> {
        self.levels_left = self.levels_left.checked_sub(1)?;
        let term = match self.levels_left % UNCHECKED_LEVELS {
            0 => deep(|| self.node()),
            _ => self.node(),
        };
        self.levels_left += 1;
        term
    }

    fn node(&mut self) -> Option<Term<'a>> {
        let tag = self.byte()?;
        let spelling = if tag & SPELLED == 0 { 0 } else { self.byte()? };
        let kind = match tag & !SPELLED {
            VAR => Kind::Var(Index(self.number()?.try_into().ok()?)),
            LAM => Kind::Lam(self.name()?, self.term()?),
            FIX => Kind::Fix(self.name()?, self.name()?, self.term()?),
            APP => Kind::App(self.term()?, self.term()?),
            LET => Kind::Let(self.name()?, self.term()?, self.term()?),
            INT => self.number().map(|n| Kind::Int((n >> 1) as i64 ^ -((n & 1) as i64)))?,
            FALSE => Kind::Bool(false),
            TRUE => Kind::Bool(true),
            IF => Kind::If(self.term()?, self.term()?, self.term()?),
            CON => Kind::Con(self.constructor()?, self.list(Self::term)?),
            MARKED => {
                let &(mark, _, fields) = MARKS.get(usize::from(self.byte()?))?;
                let name = Name::reserved(mark, self.number()?.try_into().ok()?);
                Kind::Con(name, self.arena.try_slice(fields, |_| self.term().ok_or(())).ok()?)
            }
            MATCH => {
                let patterns = self.list(|r| Some((r.constructor()?, r.list(Self::name)?)))?;
                let scrutinee = self.term()?;
                let arms = self.arena.try_slice(patterns.len(), |n| {
                    let (constructor, binders) = patterns[n];
                    self.term().map(|body| Arm { constructor, binders, body }).ok_or(())
                });
                Kind::Match(scrutinee, arms.ok()?)
            }
            op => Kind::Op(*Op::ALL.get(usize::from(op - FIRST_OP))?, self.term()?, self.term()?),
        };
        Some(self.arena.spelled(kind, spelling))
    }

    /// Grows as items are read: the length that the bytes claim is not trusted with memory.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<&'a [T]> {
        let len = self.number()?;
        let mut items = self.arena.vec(len.min(8) as usize);
        for _ in 0..len {
            items.push(item(self)?);
        }
        Some(items.into_bump_slice())
    }

    fn constructor(&mut self) -> Option<Name> {
        self.name().filter(|name| name.is_capitalized())
    }

    fn name(&mut self) -> Option<Name> {
        let number = self.number()?;
        let Some(len) = number.checked_sub(WRITTEN_NAME) else {
            return Name::built_in(number as u32);
        };
        let text = str::from_utf8(self.bytes.split_off(..len.try_into().ok()?)?).ok()?;
        is_spellable(text).then(|| Name::new(text))
    }

    fn number(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    fn byte(&mut self) -> Option<u8> {
        self.bytes.split_off_first().copied()
    }
}

/// Programs are equal up to the names of binders.
impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        let arena = Arena::new();
        self.term(&arena) == other.term(&arena)
    }
}

impl Eq for Program {}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with_term(|term| fmt::Display::fmt(&term, out))
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
