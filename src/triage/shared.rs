//! What the programs of an entry have in common, in words.

use super::aliases::Place;
use super::essence::Essence;
use super::sample::{Entry, Sample};
use super::traits::{Tag, Traits, is_keyword};

/// The traits that an implementer would look for, with the more telling first.
const PHRASES: [(Tag, &str); 8] = [
    (Tag::Reentered, "recursion"),
    (Tag::Escaped, "a variable that is read after its call has returned"),
    (Tag::CalledAgain, "a closure that is called twice"),
    (Tag::CapturedThrough, "a captured variable"),
    (Tag::Field, "a pattern with several fields"),
    (Tag::ArmPassed, "a match that passes over an arm"),
    (Tag::NegativeLiteral, "a negative literal"),
    (Tag::BitsAtLeast, "a large literal"),
];

impl Entry<'_> {
    /// First what each of its programs fails only with, and then what each merely has.
    pub fn shared(&self) -> Vec<String> {
        const MOST_TRAITS: usize = 2;
        let is_small = |it: &&Sample| it.has_a_trigger();
        let samples: Vec<_> = self.samples().filter(is_small).collect();
        if samples.len() < 2 {
            return Vec::new();
        }
        let essences: Vec<_> = samples.iter().filter_map(|it| it.essence.as_ref()).collect();
        let clash = !essences.is_empty() && essences.iter().all(|it| it.needs_a_clash());
        let clash = clash.then(|| "a name that is bound twice".into());
        let needs = [spelling(&essences), clash, alias(&essences)];
        let traits = samples.iter().map(|it| it.traits()).reduce(|all, it| all.common(&it));
        let traits: Traits = traits.unwrap_or_default();
        let had = PHRASES.iter().filter(|(tag, _)| traits.has_any(*tag)).take(MOST_TRAITS);
        needs.into_iter().flatten().chain(had.map(|(_, phrase)| phrase.to_string())).collect()
    }

    /// Whether each of its programs passes in its plainest spellings.
    pub fn needs_a_spelling(&self) -> bool {
        spelling(&Vec::from_iter(self.samples().filter_map(|it| it.essence.as_ref()))).is_some()
    }
}

fn alias(essences: &[&Essence]) -> Option<String> {
    let is_in_all = |place: &&Place| essences.iter().all(|it| it.aliases.contains(place));
    Some(match essences.first()?.aliases.iter().find(is_in_all)? {
        Place::Binding => "a variable, not a copy of it, as an argument or a `let`'s value".into(),
        Place::Operand(_) => "a variable, not a copy of it, as an earlier operand".into(),
    })
}

fn spelling(essences: &[&Essence]) -> Option<String> {
    let brings_in = |it: &Essence, word| it.forms.iter().any(|form| form.words.contains(word));
    let rarest = essences.first()?.forms.first()?;
    let words = rarest.words.iter().filter(|&word| essences.iter().all(|it| brings_in(it, word)));
    let words: Vec<_> =
        words.filter(|word| is_keyword(word)).map(|word| format!("`{word}`")).collect();
    essences.iter().all(|it| !it.forms.is_empty()).then(|| match words.is_empty() {
        true => "a spelling other than the plainest".into(),
        false => format!("a spelling with {}", words.join(", ")),
    })
}
