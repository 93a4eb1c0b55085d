//! What can be told from printed text that no reader takes for a value.

use crate::oracle::complaint::sounds_like_an_error;
use crate::oracle::foreign::is_function;
use crate::syntax::{Arena, Kind, Name, Term};

/// What was printed where the right answer is an error.
#[derive(Debug, PartialEq, Eq)]
pub enum Instead {
    Error,
    /// Such as `Infinity`, `nil`, `<fun>` or a number beyond 64 bits.
    Value,
    Unclear,
}

pub fn instead_of_an_error(output: &str, last_line: &str, errors: &str) -> Instead {
    const VALUES: [&str; 8] = ["nil", "null", "none", "undefined", "()", "∞", "inf.0", "nan.0"];
    const FUNCTIONS: [&str; 9] =
        ["fn", "fun", "func", "function", "lambda", "closure", "procedure", "code", "mu"];
    let bare = last_line.trim_start_matches(['+', '-']).to_lowercase();
    let first_word =
        bare.split(|c: char| !c.is_alphabetic()).find(|it| !it.is_empty()).unwrap_or("");
    let is_one_word = !bare.contains(char::is_whitespace);
    let is_number =
        bare.parse::<f64>().is_ok() || is_one_word && bare.starts_with(char::is_numeric);
    match () {
        _ if is_number || VALUES.contains(&bare.as_str()) => Instead::Value,
        _ if sounds_like_an_error(output) || sounds_like_an_error(errors) => Instead::Error,
        _ if ["type", "no-match", "division-by-zero"].contains(&bare.as_str()) => Instead::Error,
        _ if bare.starts_with(['<', '#', '[', '\\', 'λ']) => Instead::Value,
        _ if FUNCTIONS.contains(&first_word) => Instead::Value,
        _ => Instead::Unclear,
    }
}

/// Whether the text spells `value`, a constructor, with anything at all in the place of each
/// function. Only words and numbers count, so any brackets and separators will do.
pub fn spells(text: &str, value: Term<'_>) -> bool {
    let words = words(text);
    [true, false].into_iter().any(|names_pairs| {
        let mut pattern = Vec::new();
        spell(value, names_pairs, &mut pattern);
        fits(&pattern, &words)
    })
}

fn words(text: &str) -> Vec<String> {
    let text = text.replace("#t", "true").replace("#f", "false").to_lowercase();
    let words = text.split(|c: char| !(c.is_alphanumeric() || "-_'".contains(c)));
    let words = words.map(|word| word.trim_matches('\''));
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

/// `None` stands for a function.
fn spell(value: Term<'_>, names_pairs: bool, pattern: &mut Vec<Option<String>>) {
    match value.kind() {
        Kind::Int(n) => pattern.push(Some(n.to_string())),
        Kind::Bool(b) => pattern.push(Some(b.to_string())),
        Kind::Con(name, fields) => {
            if names_pairs || name != Name::PAIR {
                pattern.extend(words(name.as_str()).into_iter().map(Some));
            }
            fields.iter().for_each(|&field| value.descend(|| spell(field, names_pairs, pattern)));
        }
        _ => pattern.push(None),
    }
}

/// As a shell matches `*`: on a mismatch, the latest function takes one more word.
fn fits(pattern: &[Option<String>], words: &[String]) -> bool {
    let (mut at, mut word, mut retry) = (0, 0, None);
    while word < words.len() {
        match pattern.get(at) {
            Some(None) => (at, retry) = (at + 1, Some((at + 1, word))),
            Some(Some(expected)) if *expected == words[word] => (at, word) = (at + 1, word + 1),
            _ => {
                let Some((after, taken)) = retry else { return false };
                (at, word, retry) = (after, taken + 1, Some((after, taken + 1)));
            }
        }
    }
    pattern[at..].iter().all(Option::is_none)
}

/// The closed function that the text is, in `.lam` syntax. It has no environment to leave out.
pub fn closed_function<'a>(text: &str, arena: &'a Arena) -> Option<Term<'a>> {
    let program = text.parse::<crate::syntax::Program>().ok()?;
    Some(program.term(arena)).filter(|&term| is_function(term))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::term;

    #[test]
    fn a_function_may_print_as_anything_but_the_rest_may_not() {
        let arena = &Arena::new();
        for (value, text, is_right) in [
            (r"Pair(1, \x. x)", "Pair(1, Closure(7))", true),
            (r"Pair(1, \x. x)", "(1, fn a, b => { a })", true),
            (r"Pair(1, \x. x)", "Pair(999, <fun>)", false),
            (r"Pair(1, \x. x)", "Pair(-1, <fun>)", false),
            (r"A(\x. x, -1, true)", "['A', <function f at 0x1>, -1, True]", true),
            (r"A(\x. x, 1)", "A(Closure(1), 999)", false),
            (r"A(\x. x, 1)", "B(<fun>, 1)", false),
            (r"A(\x. x)", "", false),
        ] {
            assert_eq!(spells(text, term(value, arena)), is_right, "{text}");
        }
    }

    #[test]
    fn only_what_sounds_like_an_error_is_one() {
        let read = |text| instead_of_an_error(text, text, "");
        for text in
            ["9223372036854775808", "Infinity", "-inf", "NaN", "+inf.0", "1.0E19", "nil", "1/0"]
        {
            assert_eq!(read(text), Instead::Value, "{text}");
        }
        for text in ["stuck type", "Division by zero", "Syntax Error.", "overflow"] {
            assert_eq!(read(text), Instead::Error, "{text}");
        }
        assert_eq!([read(""), read("goodbye")], [Instead::Unclear, Instead::Unclear]);
    }
}
