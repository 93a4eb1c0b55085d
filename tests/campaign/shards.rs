//! Shards merge into the unsharded campaign, or are refused.

use super::*;

/// Whatever each shard finds, or does not.
fn run_shards(sandbox: &Sandbox, campaign: &str, indices: &[u32], count: u32) {
    for index in indices {
        let run = sandbox.line(&format!("{campaign} --shard {index}/{count} --out s{index}"));
        assert!(matches!(run.status, Some(0 | 1)), "{run:?}");
    }
}

#[track_caller]
fn assert_merges_exactly(sandbox: &Sandbox, campaign: &str, merge_flags: &str, status: i32) {
    let whole = sandbox.summary(campaign, status);
    run_shards(sandbox, campaign, &[0, 1, 2], 3);
    let merged = sandbox.summary(&format!("merge s2 s0 s1 --out all {merge_flags}"), status);
    for (ours, theirs) in findings(&merged).iter().zip(findings(&whole)) {
        assert!(text(&ours["file"]).starts_with("all"));
        assert_eq!(sandbox.read(text(&ours["file"])), sandbox.read(text(&theirs["file"])));
    }
    assert_eq!(essence(merged), essence(whole));
}

#[test]
fn merged_shards_are_the_unsharded_campaign() {
    for (flags, status) in [
        ("--cases 500 --exhaustive 3", 0),
        ("--cases 1000 --mutant keep-needless --keep-going", 1),
        ("--cases 20000 --mutant keep-needless", 1),
    ] {
        assert_merges_exactly(&Sandbox::new(), &format!("fuzz --seed 8 {flags}"), "", status);
    }
}

#[test]
fn so_are_those_of_a_target_but_for_further_variants() {
    let sandbox = Sandbox::new();
    if !sandbox.faulty_target(&["floor-division", "strict-less-equal", "let-never-hides"]) {
        return;
    }
    let campaign = "fuzz --seed 9 --cases 300 --jobs 1 --target target.toml";
    assert_merges_exactly(&sandbox, campaign, "--target target.toml", 1);

    let campaign = format!("{campaign} --keep-going");
    let whole = sandbox.summary(&campaign, 1);
    run_shards(&sandbox, &campaign, &[0, 1, 2], 3);
    let merged = sandbox.summary("merge s0 s1 s2 --out kept-going", 1);
    for key in ["cases", "failed", "agreed", "skipped_for", "outcomes", "sizes", "rules"] {
        assert_eq!(merged[key], whole[key], "{key}");
    }
    let hits = |of: &Value| findings(of).iter().map(|it| number(&it["count"])).sum::<u64>();
    assert_eq!([hits(&merged), hits(&whole)], [number(&whole["failed"]); 2]);
    for fault in ["floor-division", "strict-less-equal", "let-never-hides"] {
        sandbox.faulty_target(&[fault]);
        let files: Vec<_> = findings(&merged).iter().map(|it| text(&it["file"])).collect();
        sandbox.line(&format!("check {} --target target.toml", files.join(" "))).exits(1);
    }
}

#[test]
fn missing_shards_are_named_and_never_pass() {
    let sandbox = Sandbox::new();
    run_shards(&sandbox, "fuzz --cases 40", &[0, 2], 4);
    let merged = sandbox.line("merge s0 s1 s2 --out all").exits(3);
    assert_has(&merged.stderr, "shards 1/4, 3/4 are missing");
    assert_has(&sandbox.line("merge all --out again").exits(3).stderr, "are missing");
    assert_has(&sandbox.line("merge nowhere").exits(3).stderr, "every shard is missing");
    assert_has(&sandbox.line("fuzz --resume --out all").exits(2).stderr, "is a merged campaign");
}

#[test]
fn shards_of_different_campaigns_are_refused() {
    let sandbox = Sandbox::new();
    run_shards(&sandbox, "fuzz --seed 1 --cases 10", &[0], 2);
    for (flags, difference) in [
        ("--seed 2 --cases 10 --shard 1/2", "seed: 1 against 2"),
        ("--seed 1 --cases 12 --shard 1/2", "--cases: 10 against 12"),
        ("--seed 1 --cases 10 --shard 1/3", "number of shards"),
        ("--seed 1 --cases 10 --shard 1/2 --engines env", "engines"),
        ("--seed 1 --cases 10 --shard 1/2 --fuel 9", "generator settings"),
        ("--seed 1 --cases 10 --shard 1/2 --keep-going", "--keep-going"),
        ("--seed 1 --cases 10 --shard 0/2", "both shard 0/2"),
    ] {
        sandbox.line(&format!("fuzz {flags} --out other")).exits(0);
        assert_has(&sandbox.line("merge s0 other --out all").exits(2).stderr, difference);
        std::fs::remove_dir_all(sandbox.path("other")).unwrap();
    }
}

#[test]
fn a_damaged_or_newer_state_is_refused() {
    let sandbox = Sandbox::new();
    for (state, message) in [(r#"{"format":1,"#, "damaged"), (r#"{"format":4}"#, "newer lamdiff")] {
        sandbox.write("out/campaign.json", state);
        for command in ["merge out", "report out", "fuzz --resume --out out"] {
            assert_has(&sandbox.line(command).exits(2).stderr, message);
        }
    }
}
