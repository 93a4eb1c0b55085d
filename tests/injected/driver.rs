//! Sets a scenario up in a folder, runs its commands, and holds each to the invariant.

use crate::common::Finished;
use crate::invariant::{self, Run};
use crate::scenario::{Command, Deed, Mode, Scenario, Stage, TRIGGERING_PROGRAM};
use crate::script::{FIRST_ARGUMENT, HEALED, LIMIT, PROMPT, Role, UNSUPPORTED};
use crate::{in_process, log, real};
use std::fs;
use std::path::Path;
use tempfile::TempDir;

/// They write `.lam` text, a program on each line. Being typed, they are tried on the rules too.
const TYPED_TEMPLATES: &str = r#"
[syntax]
let_scope = "after"
min_parameters = 1
separator = " "
int_type = "int"
bool_type = "bool"
function_type = "function"
print = "{value}"
function = '\{parameters}. {body}'
call = "{function} {arguments}"
let = "let {x} = {value} in {rest}"
let_rec = "let rec {f} {parameters} = {body} in {rest}"
if = "if {test} then {then} else {else}"
int = "{n}"
true = "true"
false = "false"
"+" = "{a} + {b}"
"-" = "{a} - {b}"
"*" = "{a} * {b}"
"/" = "{a} / {b}"
"<" = "{a} < {b}"
"#;

pub struct Driver<'s> {
    scenario: &'s Scenario,
    folder: TempDir,
    pub runs: Vec<Run>,
    /// Each command line and what it said, for the report of a failure.
    story: String,
}

impl<'s> Driver<'s> {
    pub fn new(scenario: &'s Scenario) -> Self {
        // A campaign syncs its files, which on a disk takes longer than all its cases.
        let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        Driver { scenario, folder, runs: Vec::new(), story: String::new() }
    }

    pub fn run_all(&mut self) -> Result<(), String> {
        for role in Role::ALL {
            fs::write(role.file(self.folder.path(), "toml"), self.target_file(role)).unwrap();
        }
        self.install_programs();
        if self.scenario.expected.is_some() {
            self.write("former.lam", TRIGGERING_PROGRAM);
            self.lamdiff("shrink @former.lam --target @former.toml --out @known").exits(1);
        }
        let Scenario { command, seed, cases, jobs, seconds, .. } = *self.scenario;
        if command == Command::Fuzz {
            return self.run_campaign();
        }
        let terms =
            self.lamdiff(&format!("gen --seed {seed} --cases {cases} --target @target.toml"));
        self.write("terms.lam", &terms.exits(0).stdout);
        let line = match command {
            Command::Check => format!("check --jobs {jobs}"),
            _ => format!("shrink --time {}", seconds.unwrap_or(2.0)),
        };
        let line = format!("{line} @terms.lam --fuel 500 {}", self.shared_flags());
        self.judge(command, 0, &line)
    }

    fn run_campaign(&mut self) -> Result<(), String> {
        let Scenario { seed, cases, jobs, seconds, shards, .. } = *self.scenario;
        let pace = format!("--jobs {jobs} --shrink-time 2");
        let flags = self.shared_flags();
        let line = |shard, cases| {
            let shard = if shards > 1 { format!("--shard {shard}/{shards}") } else { "".into() };
            format!("fuzz --seed {seed} --cases {cases} {shard} {pace} {flags}")
        };
        let time = seconds.map_or(String::new(), |seconds| format!("--time {seconds}"));
        for shard in 0..shards {
            self.judge(Command::Fuzz, shard, &format!("{} {time}", line(shard, cases)))?;
        }
        if self.scenario.resumes {
            if self.scenario.heals {
                self.write(HEALED, "");
                self.install_programs();
            }
            for shard in 0..shards {
                self.judge(Command::Fuzz, shard, &format!("{} --resume", line(shard, cases + 10)))?;
            }
        }
        if shards > 1 {
            let target =
                if self.scenario.merges_with_target { "--target @target.toml" } else { "" };
            self.judge(Command::Merge, 0, &format!("merge @out --out @merged {pace} {target}"))?;
        }
        Ok(())
    }

    fn shared_flags(&self) -> String {
        let Scenario { baseline, expected, flags, .. } = self.scenario;
        let mut flags = [&["--target @target.toml --out @out"], &flags[..]].concat();
        flags.extend(baseline.as_ref().map(|_| "--baseline @baseline.toml"));
        flags.extend(expected.map(|_| "--expected @known"));
        flags.join(" ")
    }

    fn target_file(&self, role: Role) -> String {
        let Scenario { seed, mode, dialect, features, batch, .. } = *self.scenario;
        let name = role.name();
        let command = [&format!("./{name}.program"), FIRST_ARGUMENT, &seed.to_string(), name];
        // A busy machine must not cut off a reply that is in the log.
        let timeout = if self.scenario.has(Deed::Hang) { 400 } else { 20_000 };
        let mut file = format!(
            "command = {command:?}\nmode = '{}'\ndialect = '{dialect}'\nfeatures = {features:?}\n\
             timeout_ms = {timeout}\nstartup_ms = {}\nskip_errors = ['{UNSUPPORTED}']\n",
            format!("{mode:?}").to_lowercase(),
            timeout.max(2000),
        );
        for (applies, line) in [
            (batch > 1, format!("batch = {batch}\n")),
            (mode == Mode::Repl, format!("prompt = '{PROMPT}'\n")),
            (self.scenario.has(Deed::Limit), format!("limit_errors = ['{LIMIT}']\n")),
        ] {
            if applies {
                file += &line;
            }
        }
        file + if dialect == "custom" { TYPED_TEMPLATES } else { "" }
    }

    /// Writes those that are missing.
    fn install_programs(&self) {
        for role in Role::ALL {
            let program = role.file(self.folder.path(), "program");
            match self.scenario.stage {
                _ if program.exists() => {}
                Stage::InProcess => fs::write(program, "").unwrap(),
                Stage::Real => {
                    std::os::unix::fs::symlink(std::env::current_exe().unwrap(), program).unwrap()
                }
            }
        }
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    /// Runs a command line in which `@` begins a path in the folder.
    fn lamdiff(&mut self, line: &str) -> Finished {
        let folder = format!("{}/", self.folder.path().display());
        let words: Vec<_> = line.split_whitespace().map(|it| it.replace('@', &folder)).collect();
        let arguments: Vec<_> = words.iter().map(String::as_str).collect();
        self.story += &format!("$ lamdiff {}\n", arguments.join(" "));
        match self.scenario.stage {
            Stage::InProcess => in_process::lamdiff(&arguments, self.scenario, self.runs.len()),
            Stage::Real => real::lamdiff(&arguments, self.runs.len()),
        }
    }

    fn judge(&mut self, command: Command, shard: u32, line: &str) -> Result<(), String> {
        let Finished { status, stdout, stderr } = self.lamdiff(&format!("{line} --json"));
        let (folder, number) = (self.folder.path(), self.runs.len());
        let log_of = |role: Role| {
            let mut entries = log::read(&role.file(folder, "log"));
            entries.retain(|entry| entry.run == number);
            entries
        };
        let run = Run {
            command,
            shard,
            status,
            summary: serde_json::from_str(&stdout).unwrap_or_default(),
            has_saved: holds_a_finding(&folder.join("out")),
            target: log_of(Role::Target),
            baseline: log_of(Role::Baseline),
        };
        let replies = &run.summary["replies"];
        self.story += &format!("{stderr:.1000}status {status:?} of run {number}: {replies}\n");
        let verdict = invariant::check(self.scenario, &self.runs, &run);
        self.runs.push(run);
        verdict
    }

    pub fn into_story(mut self, keeps_folder: bool) -> String {
        self.folder.disable_cleanup(keeps_folder);
        let excerpt = |role: Role| log::excerpt(&role.file(self.folder.path(), "log"));
        let (target, baseline) = (excerpt(Role::Target), excerpt(Role::Baseline));
        format!("{}The target got {target}The baseline got {baseline}", self.story)
    }
}

fn holds_a_finding(out: &Path) -> bool {
    ["findings", "undecided"].iter().any(|folder| {
        let mut files = fs::read_dir(out.join(folder)).into_iter().flatten().flatten();
        files.any(|file| file.path().extension().is_some_and(|it| it == "lam"))
    })
}
