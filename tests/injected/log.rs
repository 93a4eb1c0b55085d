//! A scripted target's own record, which all of its processes share: a line for each program.

use crate::scenario::Deed;
use std::fs::File;
use std::io::Write;
use std::path::Path;

/// Lines have one length, so the size of the file numbers the next program.
const LINE_BYTES: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// The program by which lamdiff tells whether the target works at all.
    Trivial,
    Alone,
    InBatch,
    /// The program that follows each case of a batch.
    Mark,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// The number of the command that sent the program.
    pub run: usize,
    pub deed: Deed,
    pub is_planted: bool,
    pub place: Place,
}

/// `decide` gets the number of this program.
pub fn append(path: &Path, program: &str, decide: impl FnOnce(u64) -> Entry) -> Entry {
    let mut file = File::options().create(true).append(true).open(path).unwrap();
    file.lock().unwrap();
    let entry = decide(file.metadata().unwrap().len() / LINE_BYTES as u64);
    let Entry { run, deed, is_planted, place } = entry;
    let cause = if is_planted { "planted" } else { "-" };
    let line = format!("{run} {deed:?} {cause} {place:?} {program}");
    let (line, width) = (line.replace(|c: char| !c.is_ascii(), "?"), LINE_BYTES - 1);
    file.write_all(format!("{line:width$.width$}\n").as_bytes()).unwrap();
    entry
}

pub fn read(path: &Path) -> Vec<Entry> {
    fn named<T: Copy + std::fmt::Debug>(all: &[T], name: &str) -> T {
        *all.iter().find(|it| format!("{it:?}") == name).expect(name)
    }
    let entry = |line: &str| {
        let words: Vec<_> = line.splitn(5, ' ').collect();
        Entry {
            run: words[0].parse().unwrap(),
            deed: named(&Deed::ALL, words[1]),
            is_planted: words[2] == "planted",
            place: named(&[Place::Trivial, Place::Alone, Place::InBatch, Place::Mark], words[3]),
        }
    };
    std::fs::read_to_string(path).unwrap_or_default().lines().map(entry).collect()
}

/// The lines that tell of anything but a right answer, with the numbers of their programs.
pub fn excerpt(path: &Path) -> String {
    const SHOWN: usize = 12;
    let text = std::fs::read_to_string(path).unwrap_or_default();
    let lines = text.lines().enumerate().filter(|(_, line)| !line.contains(" Right "));
    let lines = lines.take(SHOWN).map(|(number, line)| format!("  {number}: {}\n", line.trim()));
    format!("{} programs\n{}", text.len() / LINE_BYTES, lines.collect::<String>())
}
