//! L0 text to tokens.

use crate::syntax::ReadError;
use std::ops::Range;

/// Longer ones first.
const SYMBOLS: [&str; 27] = [
    ";;", "=>", "->", "==", "~=", "!=", "<=", ">=", "&&", "||", ":=", "::", "(", ")", "{", "}",
    ",", ";", "=", "+", "-", "*", "/", "<", ">", "~", "!",
];
const KEYWORDS: [&str; 6] = ["let", "fn", "if", "else", "true", "false"];
/// These belong to the language that follows L0.
const L1: [&str; 8] = ["box", "while", "print", "nil", "match", ":=", "::", "!"];

/// The bytes of the first token at or after `from`. They are empty at the end of the text.
pub fn next_token(text: &str, from: usize) -> Result<Range<usize>, ReadError> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let Some(first) = rest.chars().next() else { return Ok(from..from) };
    let word = rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next();
    let symbol = || SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol));
    let Some(token) = word.filter(|word| !word.is_empty()).or_else(symbol) else {
        let message = format!("unexpected character {first:?} (U+{:04X})", u32::from(first));
        return Err(ReadError::new(text, start..start + 1, message));
    };
    let span = start..start + token.len();
    if L1.contains(&token) {
        let hint = if token == "!" { "; `not` is written `~`" } else { "" };
        return Err(ReadError::new(text, span, format!("`{token}` belongs to L1, not L0{hint}")));
    }
    Ok(span)
}

pub fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && !KEYWORDS.contains(&token)
}
