//! What tests/closures/target.toml runs, for `lamdiff check`, `shrink`, `report` and `fuzz`.

#[path = "../tests/closures/subject.rs"]
mod subject;

fn main() {
    lamdiff::serve(&mut subject::subject());
}
