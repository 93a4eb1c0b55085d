//! Holds this crate's closures to lamdiff's reference. A failure is saved in lamdiff-out/findings.
//! Move it to `known` while its fault is open, and to `mended` afterwards.

mod subject;

use subject::subject;

#[test]
fn generated_programs_have_the_right_values() {
    lamdiff::assert_agrees(&mut subject());
}

#[test]
fn mended_faults_stay_mended() {
    lamdiff::assert_agrees_on_files(&mut subject(), "tests/closures/mended");
}
