//! What a run of `let`s means.
//!
//! By the book, each `let` opens a scope of its own. Real interpreters put the run in one frame, so
//! that a function sees the definitions that follow it, and that is how people write recursion.
//! A name that only the frame binds is recursion. One that the two bind differently is refused.

use crate::syntax::stack::deep;
use crate::syntax::surface::{Expr, Form, Recursive};
use crate::syntax::{Arena, Name, ReadError};
use rustc_hash::{FxBuildHasher, FxHashMap};

type Span = (usize, usize);

/// `let name = bound;`
pub struct Definition<'a> {
    pub name: Name,
    /// Of the name.
    pub at: Span,
    pub bound: Expr<'a>,
    /// Where the `;` is.
    pub end: usize,
}

impl<'a> Definition<'a> {
    fn function(&self) -> Option<Recursive<'a>> {
        let Form::Lam(parameter, body) = *self.bound.form else { return None };
        Some(Recursive { name: self.name, parameter, body })
    }
}

/// An occurrence of a variable whose binder has not been closed yet.
#[derive(Clone, Copy)]
struct Use {
    at: Span,
    /// How many functions are around it.
    functions: u32,
    is_bound_by_the_book: bool,
}

/// Follows the parser through one program.
pub struct Scopes<'t> {
    text: &'t str,
    /// How many binders of each name are in scope by the book.
    binders: FxHashMap<Name, u32>,
    /// In the order of the text.
    uses: FxHashMap<Name, Vec<Use>>,
    functions: u32,
}

impl<'t> Scopes<'t> {
    pub fn new(text: &'t str) -> Self {
        Scopes { text, binders: FxHashMap::default(), uses: FxHashMap::default(), functions: 0 }
    }

    pub fn note_use(&mut self, name: Name, at: Span) {
        let is_bound_by_the_book = self.binders.get(&name).is_some_and(|&count| count > 0);
        let new = Use { at, functions: self.functions, is_bound_by_the_book };
        self.uses.entry(name).or_default().push(new);
    }

    pub fn bind(&mut self, name: Name) {
        *self.binders.entry(name).or_default() += 1;
    }

    pub fn open_function(&mut self, parameters: &[Name]) {
        self.functions += 1;
        parameters.iter().for_each(|&name| self.bind(name));
    }

    pub fn close_function(&mut self, parameters: &[Name], start: usize) {
        self.functions -= 1;
        parameters.iter().for_each(|&name| drop(self.unbind(name, 1, start)));
    }

    /// Ends the scope of `count` binders, and takes out the name's uses from byte `start` on.
    fn unbind(&mut self, name: Name, count: usize, start: usize) -> Vec<Use> {
        *self.binders.entry(name).or_default() -= count as u32;
        let uses = self.uses.entry(name).or_default();
        uses.split_off(uses.partition_point(|used| used.at.0 < start))
    }

    pub fn refuse_free_variables(&self) -> Result<(), ReadError> {
        let first = self.uses.values().filter_map(|uses| Some(uses.first()?.at)).min();
        first.map_or(Ok(()), |at| Err(self.error(at, format!("free variable {}", self.quote(at)))))
    }

    /// `body` under the definitions of `run`. A function that needs later ones waits for them.
    pub fn close_run<'a>(
        &mut self,
        run: &[Definition<'a>],
        body: Expr<'a>,
        arena: &'a Arena,
    ) -> Result<Expr<'a>, ReadError> {
        let mut places = indexmap::IndexMap::<Name, Vec<usize>, FxBuildHasher>::default();
        for (n, definition) in run.iter().enumerate() {
            places.entry(definition.name).or_default().push(n);
        }
        let mut needs = vec![Vec::new(); run.len()];
        for (&name, places) in &places {
            self.link(name, places, run, &mut needs)?;
        }
        let groups = Grouping::of(&needs);
        for Group { members, ready_at } in &groups {
            for &n in members.iter().filter(|&n| n < ready_at) {
                let (this, later) = (self.quote(run[n].at), self.quote(run[*ready_at].at));
                if run[n].function().is_none() {
                    let message = format!("{this} needs {later}, which is not defined yet");
                    return Err(self.error(run[n].at, message));
                }
                if let Some(&again) = places[&run[n].name].last().filter(|&&last| last > n) {
                    let message = format!("{this} is bound twice, and the first one needs {later}");
                    return Err(self.error(run[again].at, message));
                }
            }
        }
        Ok(groups.iter().rfold(body, |body, Group { members, .. }| {
            let first = &run[members[0]];
            let form = match **members {
                [only] if !needs[only].contains(&only) => Form::Let(first.name, first.bound, body),
                _ => {
                    let functions: Vec<_> =
                        members.iter().filter_map(|&n| run[n].function()).collect();
                    Form::LetRec(arena.slice(&functions), body)
                }
            };
            Expr { form: arena.alloc(form), span: first.at }
        }))
    }

    /// Adds to `needs` who uses `name`, which the definitions numbered `places` bind.
    fn link(
        &mut self,
        name: Name,
        places: &[usize],
        run: &[Definition<'_>],
        needs: &mut [Vec<usize>],
    ) -> Result<(), ReadError> {
        let mut first_outer = None;
        for used in self.unbind(name, places.len(), run[0].at.0) {
            let user = run.partition_point(|definition| definition.end <= used.at.0);
            let (earlier, later) = places.split_at(places.partition_point(|&place| place < user));
            // Outside a function, the name is looked up before the frame has the later ones.
            let is_deferred = used.functions > self.functions;
            match (earlier.last(), later) {
                (_, [_, ..]) if is_deferred => {
                    self.check_forward(used, &run[user], later, run)?;
                    needs[user].push(later[0]);
                }
                (Some(&place), _) => needs.get_mut(user).into_iter().for_each(|n| n.push(place)),
                (None, _) => first_outer = first_outer.or(Some(used)),
            }
        }
        // To the binders further out, these uses are all alike.
        self.uses.entry(name).or_default().extend(first_outer);
        Ok(())
    }

    /// Refuses `used`, in a function in `user`, unless it is recursion with one meaning.
    fn check_forward(
        &self,
        used: Use,
        user: &Definition<'_>,
        later: &[usize],
        run: &[Definition<'_>],
    ) -> Result<(), ReadError> {
        let (name, target) = (self.quote(used.at), &run[later[later.len() - 1]]);
        let place = || {
            let (line, column) = self.error(target.at, String::new()).place;
            format!("the {name} bound at {line}:{column}")
        };
        let message = if used.is_bound_by_the_book || later.len() > 1 {
            format!(
                "{name} is ambiguous: an interpreter that puts a run of `let`s in one frame sees \
                 {}, but with a scope for each `let` it is another; rename one of them",
                place()
            )
        } else if user.function().is_none() || target.function().is_none() {
            format!("{} is not in scope yet: only a `fn` may use itself or a later `fn`", place())
        } else {
            return Ok(());
        };
        Err(self.error(used.at, message))
    }

    fn quote(&self, (start, end): Span) -> String {
        format!("`{:.40}`", &self.text[start..end])
    }

    fn error(&self, (start, end): Span, message: String) -> ReadError {
        ReadError::new(self.text, start..end, message)
    }
}

/// Definitions that need each other, or one alone.
struct Group {
    members: Vec<usize>,
    /// The last definition that they need, however indirectly, or that is among them.
    ready_at: usize,
}

/// Tarjan's search for strongly connected components.
struct Grouping<'n> {
    needs: &'n [Vec<usize>],
    states: Vec<State>,
    stack: Vec<usize>,
    groups: Vec<Group>,
}

#[derive(Clone, Copy)]
enum State {
    New,
    OnStack(usize),
    ReadyAt(usize),
}

impl Grouping<'_> {
    /// Each group comes after those that it needs, and otherwise as early as the text allows.
    fn of(needs: &[Vec<usize>]) -> Vec<Group> {
        let states = vec![State::New; needs.len()];
        let mut search = Grouping { needs, states, stack: Vec::new(), groups: Vec::new() };
        (0..needs.len()).for_each(|n| _ = search.visit(n));
        search.groups.sort_by_key(|group| group.ready_at);
        search.groups
    }

    /// The lowest place on the stack that `n` reaches, and the last definition that it reaches.
    fn visit(&mut self, n: usize) -> (usize, usize) {
        let own = match self.states[n] {
            State::New => self.stack.len(),
            State::OnStack(place) => return (place, n),
            State::ReadyAt(last) => return (usize::MAX, last),
        };
        self.states[n] = State::OnStack(own);
        self.stack.push(n);
        let reached = self.needs[n].iter().map(|&needed| deep(|| self.visit(needed)));
        let (lowest, ready_at) = reached.fold((own, n), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        if lowest == own {
            let mut members = self.stack.split_off(own);
            members.sort_unstable();
            members.iter().for_each(|&member| self.states[member] = State::ReadyAt(ready_at));
            self.groups.push(Group { members, ready_at });
        }
        (lowest, ready_at)
    }
}
