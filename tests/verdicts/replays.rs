//! A replay passes only if it put the stored failure to its subject.

use super::*;

const ARTIFACT: &str = "artifacts/crash-0123456789abcdef0123456789abcdef01234567";

#[test]
fn a_user_s_artifact_does_not_pass_without_a_subject() {
    let sandbox = Sandbox::new();
    sandbox.write(ARTIFACT, r"(mu f. \x. 1) 2");
    sandbox.line("check artifacts").exits(3);
    sandbox.line("check artifacts --engines env").exits(0);
}

#[test]
fn a_user_s_artifact_does_not_pass_on_a_target_that_is_not_sent_it() {
    let sandbox = sandbox!();
    sandbox.write(ARTIFACT, r"(mu f. \x. 1) 2");
    for (keys, status) in [("features = ['int']", 3), ("", 0)] {
        sandbox.mock("target", "", keys);
        sandbox.check("1", "artifacts", status);
    }
}
