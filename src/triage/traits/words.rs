//! The traits of a printed program, which show its spellings in whatever language it is.

use super::facts::{Tag, Trait};

/// Each keyword, alone and with the sort of token that follows it.
pub fn of(source: &str) -> Vec<Trait> {
    let (mut traits, mut keyword, mut rest) = (Vec::new(), None, source.trim_start());
    while let Some(first) = rest.chars().next() {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let length = match () {
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ if rest.starts_with("=>") => 2,
            _ => first.len_utf8(),
        };
        let token;
        (token, rest) = (&rest[..length], rest[length..].trim_start());
        // Variables are a letter with digits, and constructors are capitalized.
        let is_keyword =
            token == "=>" || length > 1 && token.bytes().all(|b| b.is_ascii_lowercase());
        let sort = if is_word(first) && !is_keyword { "x" } else { token };
        traits.extend(keyword.map(|keyword| hashed(&[keyword, sort])));
        keyword = is_keyword.then_some(token);
        traits.extend(keyword.map(|keyword| hashed(&[keyword])));
    }
    traits
}

fn hashed(tokens: &[&str]) -> Trait {
    let bytes = tokens.iter().flat_map(|token| token.bytes().chain([b' ']));
    let hash =
        bytes.fold(0x811c_9dc5_u32, |hash, b| (hash ^ u32::from(b)).wrapping_mul(0x0100_0193));
    Trait::new(Tag::Word, hash ^ hash >> 24)
}
