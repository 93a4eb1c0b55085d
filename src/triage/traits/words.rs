//! The traits of a printed program, which show its spellings in whatever language it is.

use super::facts::{Tag, Trait};

/// Each keyword, alone and with the sort of token that follows it.
pub fn of(source: &str) -> Vec<Trait> {
    let (mut traits, mut keyword) = (Vec::new(), None);
    for token in tokens(source) {
        let sort = if token.starts_with(is_in_a_word) && !is_keyword(token) { "x" } else { token };
        traits.extend(keyword.map(|keyword| hashed(&[keyword, sort])));
        keyword = is_keyword(token).then_some(token);
        traits.extend(keyword.map(|keyword| hashed(&[keyword])));
    }
    traits
}

/// The tokens that tell one form from another: no names, and none that only group or separate.
pub fn words_and_signs(source: &str) -> impl Iterator<Item = &str> {
    let is_a_sign = |token: &str| !token.starts_with(|c| is_in_a_word(c) || "(){};,".contains(c));
    tokens(source).filter(move |token| is_keyword(token) || is_a_sign(token))
}

fn tokens(source: &str) -> impl Iterator<Item = &str> {
    let mut rest = source.trim_start();
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let length = match () {
            _ if is_in_a_word(first) => rest.find(|c| !is_in_a_word(c)).unwrap_or(rest.len()),
            _ if rest.starts_with("=>") => 2,
            _ => first.len_utf8(),
        };
        let token;
        (token, rest) = (&rest[..length], rest[length..].trim_start());
        Some(token)
    })
}

fn is_in_a_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Variables are a letter with digits, and constructors are capitalized.
pub fn is_keyword(token: &str) -> bool {
    token == "=>" || token.len() > 1 && token.bytes().all(|b| b.is_ascii_lowercase())
}

fn hashed(tokens: &[&str]) -> Trait {
    let bytes = tokens.iter().flat_map(|token| token.bytes().chain([b' ']));
    let hash =
        bytes.fold(0x811c_9dc5_u32, |hash, b| (hash ^ u32::from(b)).wrapping_mul(0x0100_0193));
    Trait::new(Tag::Word, hash ^ hash >> 24)
}
