//! Takes known triggers out of a program, and leaves as much of it as can stay. The result need not
//! mean the same: the reference judges it anew.

use super::essence::Essence;
use super::traits::{Literal, Printer, Remedy, Survey, Tag, Trait};
use super::trigger::Trigger;
use crate::shrink::nearby::rename;
use crate::syntax::{Arena, Term, unclash};

const MAX_ROUNDS: usize = 12;
/// How many of a trigger's traits are tried, and how many ways to take each out.
const TRIES: usize = 3;

/// A program like `term` that has none of the `triggers`, and reaches a value.
pub fn avoid<'a>(
    term: Term<'a>,
    triggers: &[&Trigger],
    print: Printer<'_>,
    arena: &'a Arena,
) -> Option<Term<'a>> {
    let surveyed = |term| (term, Survey::as_printed(term, print));
    let (mut term, mut survey) = surveyed(unclash(term, arena));
    for _ in 0..MAX_ROUNDS {
        let traits = survey.traits();
        let Some(trigger) = triggers.iter().find(|it| it.traits.is_within(&traits)) else {
            return Some(term);
        };
        let mut ways = trigger
            .by_need()
            .into_iter()
            .take(TRIES)
            .flat_map(|one| (0..TRIES).map(move |n| (one, n)));
        (term, survey) = ways.find_map(|(one, boldness)| {
            let (new, its) = surveyed(without(one, boldness, term, &survey, arena)?);
            let is_better =
                new.size() < term.size() || its.sites(one).len() < survey.sites(one).len().max(1);
            (its.has_value && is_better).then_some((new, its))
        })?;
    }
    None
}

/// `term` with the plainest spelling for each node that has the rarest form of one of the
/// `essences`, if there is such a node.
pub fn respell_plainly<'a>(
    term: Term<'a>,
    essences: &[&Essence],
    arena: &'a Arena,
) -> Option<Term<'a>> {
    let reusing = Survey::of(term, None).sites(Trait::new(Tag::NameReused, 0));
    let (mut spellings, mut has_changed) = (Vec::new(), false);
    term.for_each(&mut |node, _| {
        let reuses_a_name = reusing.contains(&(spellings.len() as u32));
        let has_one = essences.iter().any(|it| {
            let may_clash = reuses_a_name || !it.needs_a_clash() || it.forms.len() > 1;
            it.forms
                .first()
                .is_some_and(|form| may_clash && !form.is_common() && form.fails_as(node))
        });
        has_changed |= has_one;
        spellings.push(if has_one { 0 } else { node.spelling() });
    });
    let mut spellings = spellings.into_iter();
    has_changed.then(|| arena.respell(term, &mut || spellings.next().unwrap_or(0)))
}

fn without<'a>(
    one: Trait,
    boldness: usize,
    term: Term<'a>,
    survey: &Survey,
    arena: &'a Arena,
) -> Option<Term<'a>> {
    let sites = survey.sites(one);
    match one.remedy() {
        Remedy::Replace => {
            let sites = sites.into_iter().map(|site| replaceable(site, boldness, survey));
            Some(replace(term, sites.collect::<Option<_>>()?, survey, arena))
        }
        Remedy::Rename => (boldness == 0).then(|| rename(term, &sites, arena)),
        Remedy::Respell => Some(respell(term, boldness, arena)),
    }
}

/// The nearest node around `site` that a literal can stand for, after passing over `skipped` such:
/// in a loop, the first value of a counter will not do for all.
fn replaceable(site: u32, skipped: usize, survey: &Survey) -> Option<u32> {
    let node = |at: u32| survey.nodes[at as usize];
    let around = std::iter::successors(Some(site), |&at| node(at).parent);
    let mut fitting =
        around.filter(|&at| at > 0 && (node(at).literal.is_some() || !node(at).has_run));
    fitting.nth(skipped * skipped)
}

fn replace<'a>(term: Term<'a>, mut sites: Vec<u32>, survey: &Survey, arena: &'a Arena) -> Term<'a> {
    sites.sort_unstable();
    sites.dedup();
    // From the end, so that the positions of the rest stay as they are.
    sites.into_iter().rfold(term, |term, at| {
        let literal = match survey.nodes[at as usize].literal {
            Some(Literal::Bool(b)) => arena.bool(b),
            // The literal may itself be the trait: it keeps only its order among small ones.
            Some(Literal::Int(n)) if term.site(at).term == arena.int(n) => {
                arena.int(1 + n.rem_euclid(7))
            }
            Some(Literal::Int(n)) => arena.int(n),
            None => arena.int(0),
        };
        arena.replace(term, at, literal)
    })
}

/// Other spellings, which repeat as the old ones did; at last, the plainest.
fn respell<'a>(term: Term<'a>, boldness: usize, arena: &'a Arena) -> Term<'a> {
    arena.everywhere(term, &|node| {
        let other = node.spelling().wrapping_mul(37).wrapping_add(11 + boldness as u8);
        arena.spelled(node.kind(), if boldness + 1 == TRIES { 0 } else { other })
    })
}
