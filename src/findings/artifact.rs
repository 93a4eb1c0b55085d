//! The inputs of a fuzz target, and so the files that libFuzzer leaves.

use super::stored::Stored;
use crate::generate::{Dice, Settings, random_case};
use crate::judge::TARGET;
use crate::syntax::{self, Arena, Case, Program};

/// Then a version byte, the fuel in two bytes (low one first), and a [`Program`].
const MAGIC: &[u8] = b"\0lam";
/// Bred by any target, and only for a term without state.
const STATELESS_VERSION: u8 = 1;
/// Bred by the target `differential`. Version 2, like 1, does not say whose it is.
const DIFFERENTIAL_VERSION: u8 = 3;
const USERS_VERSION: u8 = 4;
/// For inputs that do not carry their own.
const FUEL: u64 = 200;
/// How libFuzzer's name for an input that failed begins.
const FAILURES: [&str; 5] = ["crash-", "timeout-", "oom-", "leak-", "minimized-from-"];
/// And for one that did not.
const HARMLESS: [&str; 2] = ["", "slow-unit-"];

/// The fuzz target that an input is bred for.
#[derive(Clone, Copy)]
pub enum Breeder {
    User,
    Differential,
}

pub fn write(case: Case<'_>, breeder: Breeder, out: &mut Vec<u8>) {
    out.extend(MAGIC);
    out.push(match breeder {
        Breeder::Differential => DIFFERENTIAL_VERSION,
        Breeder::User => USERS_VERSION,
    });
    out.extend(u16::try_from(case.fuel).unwrap_or(u16::MAX).to_le_bytes());
    Program::write(case.term, out);
}

/// The cases of an input: one that [`write`] wrote, or the terms of a `.lam` text, or else the
/// one that the generator makes of the bytes.
pub fn read<'a>(bytes: &[u8], arena: &'a Arena) -> Result<Vec<Case<'a>>, String> {
    match bytes.strip_prefix(MAGIC) {
        Some([version @ STATELESS_VERSION..=USERS_VERSION, low, high, program @ ..]) => {
            let term = Program::decode(program, arena)
                .filter(|term| *version != STATELESS_VERSION || !term.is_stateful())
                .ok_or("a damaged fuzzer input")?;
            Ok(vec![Case { term, fuel: u16::from_le_bytes([*low, *high]).into() }])
        }
        Some([version, ..]) if *version > USERS_VERSION => {
            Err(format!("a fuzzer input of format {version}, which needs a newer lamdiff"))
        }
        Some(_) => Err("a damaged fuzzer input".into()),
        None => Ok(match str::from_utf8(bytes).map(syntax::read) {
            Ok(Ok(entries)) if !entries.is_empty() => entries
                .iter()
                .map(|entry| Case { term: entry.program.term(arena), fuel: FUEL })
                .collect(),
            _ => vec![random_case(
                &Settings::default(),
                u64::MAX,
                &mut Dice::from_bytes(bytes),
                arena,
            )],
        }),
    }
}

/// The cases of a file. One that is sure to have failed a user's target is a finding against that.
pub fn terms(file_name: &str, bytes: &[u8]) -> Result<Vec<Stored>, String> {
    let is_sure = version(bytes) == Some(USERS_VERSION) && is_a_users_failure(file_name, bytes);
    let stored = |case: &Case<'_>| {
        let mut stored = Stored::new(Program::new(case.term), Some(case.fuel));
        stored.engine = is_sure.then(|| TARGET.into());
        stored
    };
    Ok(read(bytes, &Arena::new())?.iter().map(stored).collect())
}

/// Whether a file came from libFuzzer. [`read`] accepts nearly anything, so a mistyped program
/// must not be taken for one: only the format's mark or one of libFuzzer's names counts.
pub fn is_artifact(file_name: &str, bytes: &[u8]) -> bool {
    let is_prefix = |prefix| FAILURES.contains(&prefix) || HARMLESS.contains(&prefix);
    bytes.starts_with(MAGIC) || before_a_hash(file_name).is_some_and(is_prefix)
}

/// Whether a file is an input on which a user's `fuzz_target!` failed. Our own engines then say
/// nothing of whether it still does. Nobody renames an input that passed.
pub fn is_a_users_failure(file_name: &str, bytes: &[u8]) -> bool {
    match version(bytes) {
        Some(DIFFERENTIAL_VERSION) => false,
        Some(USERS_VERSION) => !before_a_hash(file_name).is_some_and(|it| HARMLESS.contains(&it)),
        _ => is_named_as_a_failure(file_name),
    }
}

pub fn is_named_as_a_failure(file_name: &str) -> bool {
    FAILURES.iter().any(|prefix| file_name.starts_with(prefix))
}

fn version(bytes: &[u8]) -> Option<u8> {
    bytes.strip_prefix(MAGIC)?.first().copied()
}

fn before_a_hash(file_name: &str) -> Option<&str> {
    let (prefix, hash) = file_name.split_at(file_name.rfind('-').map_or(0, |at| at + 1));
    (hash.len() == 40 && hash.bytes().all(|byte| byte.is_ascii_hexdigit())).then_some(prefix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_format_tells_who_bred_an_input() {
        let arena = Arena::new();
        for text in ["let x = 1 in x", "let x = 1 in x := 2"] {
            for (breeder, version) in [(Breeder::User, 4), (Breeder::Differential, 3)] {
                let (term, mut bytes) = (crate::testing::term(text, &arena), Vec::new());
                write(Case { term, fuel: 9 }, breeder, &mut bytes);
                assert_eq!((bytes[4], read(&bytes, &arena).unwrap()[0].term), (version, term));
            }
        }
    }

    #[test]
    fn a_failure_is_a_user_s_unless_it_bears_our_mark() {
        for name in ["crash-1f", "timeout-1f", "oom-", "leak-of-monday", "minimized-from-1f"] {
            for bytes in [&b"\0lam\x01"[..], b"\0lam\x02", b"1 + 1", b""] {
                assert!(is_a_users_failure(name, bytes), "{name}");
            }
            assert!(!is_a_users_failure(name, b"\0lam\x03"), "{name}");
        }
        for name in ["1f", "slow-unit-1f", "crashes", "no-crash-1f"] {
            assert!(!is_a_users_failure(name, b"\0lam\x01"), "{name}");
        }
        assert!(is_a_users_failure("renamed", b"\0lam\x04"));
        assert!(!is_a_users_failure(&"1f".repeat(20), b"\0lam\x04"));
    }

    /// Corpora that users keep hold such bytes.
    #[test]
    fn an_input_of_format_1_keeps_its_meaning() {
        let bytes =
            b"\0lam\x01\x2c\x01\x04\x42ab\x09\x1b\x02\x05\x05\x07\x0a\x01\x1b\x02\x05\x12\x00\x00\
                      \x08\x06\x02\x03\x00\x03\x00\x01\x8c\x09\x00\x00\x00\x03\x01\x01\x00\x00";
        let arena = Arena::new();
        let [case] = read(bytes, &arena).unwrap()[..] else { panic!("one case") };
        let text = r"let ab = Cons((-3), true) in match ab with Cons(h, t) -> if false then mu f. \x. f (x - h) else \y. y";
        assert_eq!((case.term.to_string().as_str(), case.fuel), (text, 300));
        assert!(read(&bytes[..20], &arena).unwrap_err().contains("damaged"));
        assert!(read(b"\0lam\x05", &arena).unwrap_err().contains("newer"));
    }
}
