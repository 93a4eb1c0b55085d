//! Saved campaigns are resumed, merged and reported.

use super::*;

/// What the release printed for the whole campaign.
#[track_caller]
fn assert_counts(sandbox: &Sandbox, summary: &Value, recorded: &str) {
    let then: Value = serde_json::from_str(&sandbox.read(recorded)).unwrap();
    for key in ["verdict", "cases", "outcomes", "seed", "deep", "sizes", "calls", "rules"] {
        assert_eq!(summary[key], then[key], "{key} of {recorded}");
    }
    let now = terms(&summary["findings"]);
    assert!(terms(&then["findings"]).iter().all(|term| now.contains(term)), "{summary}");
}

fn terms(findings: &Value) -> Vec<&Value> {
    findings.as_array().unwrap().iter().map(|finding| &finding["term"]).collect()
}

#[test]
fn a_finished_campaign_is_reported_merged_and_replayed() {
    for sandbox in releases() {
        run(&sandbox, "report finished").exits(0);
        assert!(sandbox.read("finished/report.html").contains("trim-needed"));
        for line in ["merge finished --out all", "fuzz --resume --out finished"] {
            assert_counts(&sandbox, &summary(&sandbox, line, 1), "finished.json");
        }
        run(&sandbox, "check finished --mutant trim-needed").exits(1);
        run(&sandbox, "fuzz --cases 500 --mutant trim-needed --expected finished").exits(0);
    }
}

#[test]
fn an_interrupted_campaign_goes_on() {
    for sandbox in releases() {
        run(&sandbox, "merge interrupted --out all").exits(3);
        let resumed = run(&sandbox, "fuzz --resume --out interrupted --json").exits(0);
        assert!(resumed.stderr.contains("resumed after"), "{}", resumed.stderr);
        assert_counts(&sandbox, &resumed.json(), "interrupted.json");
    }
}

#[test]
fn shards_merge_and_an_old_one_goes_with_a_new_one() {
    for sandbox in releases() {
        assert_counts(&sandbox, &summary(&sandbox, "merge shards --out all", 1), "finished.json");
        std::fs::remove_file(sandbox.path("shards/shard-1-of-3.json")).unwrap();
        let flags = "--seed 7 --cases 3000 --mutant trim-needed --keep-going";
        run(&sandbox, &format!("fuzz {flags} --shard 1/3 --out shards")).exits(1);
        assert_counts(&sandbox, &summary(&sandbox, "merge shards --out mixed", 1), "finished.json");
    }
}

#[test]
fn the_campaigns_of_a_target_keep_their_findings_and_their_known_ones() {
    for sandbox in releases() {
        run(&sandbox, "report of-target").exits(0);
        let resumed = summary(&sandbox, "fuzz --resume --out of-target --target faulty.toml", 1);
        assert_counts(&sandbox, &resumed, "of-target.json");
        let further =
            "fuzz --resume --out of-target --target faulty.toml --cases 35 --shrink-time 0";
        assert!(summary(&sandbox, further, 1)["cases"].as_u64() > resumed["cases"].as_u64());
        let excused = summary(&sandbox, "fuzz --resume --out excused --target faulty.toml", 0);
        assert_counts(&sandbox, &excused, "excused.json");
        assert_eq!(excused["expected"][0]["fails"], true);
    }
}

#[test]
fn a_campaign_with_a_baseline_keeps_what_that_excused() {
    let sandbox = released(SECOND);
    run(&sandbox, "report inherited").exits(0);
    let line = "fuzz --resume --out inherited --target faulty.toml --baseline older.toml";
    let resumed = summary(&sandbox, line, 0);
    assert_counts(&sandbox, &resumed, "inherited.json");
    let then: Value = serde_json::from_str(&sandbox.read("inherited.json")).unwrap();
    assert_eq!(resumed["excused"], then["excused"]);
    assert_eq!(terms(&resumed["baseline"]), terms(&then["baseline"]));
}

#[test]
fn a_finding_whose_shrinking_was_interrupted_is_shrunk() {
    let sandbox = released(SECOND);
    run(&sandbox, "check pending --target faulty.toml").exits(1);
    let resumed = summary(&sandbox, "fuzz --resume --out pending --target faulty.toml", 1);
    assert_counts(&sandbox, &resumed, "pending.json");
    let names = sandbox.path("pending/findings").read_dir().unwrap();
    let names: Vec<_> = names.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    assert!(matches!(&names[..], [name] if !name.contains("unshrunk")), "{names:?}");
}

/// The target of the first release's campaigns is this binary, so those begin again.
#[test]
fn the_campaign_of_an_unchanged_target_does_not_begin_again() {
    let sandbox = released(SECOND);
    for (out, status) in [("of-target", 1), ("excused", 0), ("inherited --baseline older.toml", 0)]
    {
        let line = format!("fuzz --resume --target faulty.toml --out {out}");
        assert!(summary(&sandbox, &line, status)["resumed"]["below"].as_u64() >= Some(12), "{out}");
    }
}
