//! The answers that a node's spelling byte gives to a printer's questions.

use crate::syntax::Term;

/// Equal bytes give equal answers, so a case with few bytes repeats its forms. Each question is
/// mixed in by its name, so answers to different ones are unrelated. Saved findings hold the bytes:
/// to rename a question or change a weight is to change their programs.
#[derive(Clone, Copy)]
pub struct Spelling(u8);

impl Spelling {
    pub const PLAIN: Spelling = Spelling(0);
    /// How many spellings have a [`rank`](Self::rank).
    pub const UPPER_HALF: u32 = 128;

    pub fn of(term: Term<'_>) -> Spelling {
        Spelling(term.spelling())
    }

    /// Whether the parentheses that operands can do without are left out.
    pub fn is_bare(self) -> bool {
        self.0 & 2 != 0
    }

    /// One of `forms`, by weight. The plain spelling takes the first that has any weight.
    pub fn pick<T: Copy>(self, question: &str, forms: &[(u32, T)]) -> T {
        let mut roll = self.roll(question) % forms.iter().map(|form| form.0).sum::<u32>();
        let mut rest = forms;
        while roll >= rest[0].0 {
            roll -= rest[0].0;
            rest = &rest[1..];
        }
        rest[0].1
    }

    /// True for about `chance` in a hundred spellings, and never for the plain one.
    pub fn percent(self, question: &str, chance: u32) -> bool {
        self.pick(question, &[(100 - chance, false), (chance, true)])
    }

    /// This spelling's place among those of the upper half, which each question shuffles. No two
    /// share a place, so even the rarest of many forms gets a spelling.
    pub fn rank(self, question: &str) -> Option<u32> {
        let position = u32::from(self.0).checked_sub(Self::UPPER_HALF)?;
        let shuffle = Spelling(u8::MAX).roll(question);
        let scramble = |n: u32, key: u32| {
            let n = (n * (key & 0x7e | 1) + (key >> 8 & 0x7f)) % Self::UPPER_HALF;
            n ^ n >> 3
        };
        Some(scramble(scramble(position, shuffle), shuffle >> 16))
    }

    /// For the details of a form that this spelling chose. Only a few spellings choose each, too few
    /// for all its variants, so `other` has a say. The result is in the upper half.
    pub fn varied_by(self, other: Spelling) -> Spelling {
        Spelling(self.0.wrapping_add(other.0.wrapping_mul(2)) | 0x80)
    }

    fn roll(self, question: &str) -> u32 {
        let mix = |state: u64, byte: u8| {
            let product = (state ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            product ^ (product >> 29)
        };
        if self.0 == 0 { 0 } else { (question.bytes().fold(mix(0, self.0), mix) >> 32) as u32 }
    }
}
