//! A language that is described once, under `cargo test` and under the command. This binary is also
//! the user's program: its first argument then says what that does.

#[path = "../common/mod.rs"]
mod common;
mod planted;

use common::{Finished, Sandbox, assert_has, findings, number, text};
use lamdiff::{Expecting, Implementation, Source, Term, Value};
use libtest_mimic::{Arguments, Trial};
use std::io::{BufRead, BufReader};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

const LANGUAGE: &str = include_str!("language.toml");
const PANICKED: i32 = 101;

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["user", "agrees"] => lamdiff::assert_agrees(&mut subject()),
        ["user", "agrees", known] => lamdiff::assert_agrees(&mut Expecting::new(subject(), known)),
        ["user", "on", program] => {
            lamdiff::assert_agrees_on(&mut subject(), &program.parse().unwrap())
        }
        ["user", "files", path] => lamdiff::assert_agrees_on_files(&mut subject(), path),
        ["user", "files", path, known] => {
            lamdiff::assert_agrees_on_files(&mut Expecting::new(subject(), known), path)
        }
        ["user", "serves"] => lamdiff::serve(&mut subject()),
        ["user", "terms", "agrees"] => lamdiff::assert_agrees(&mut OfTerms),
        ["user", "terms", "serves"] => lamdiff::serve(&mut OfTerms),
        _ => return libtest_mimic::run(&Arguments::from_args(), tests()).exit_code(),
    }
    ExitCode::SUCCESS
}

fn subject() -> impl lamdiff::Testable {
    Source::from_toml(&fs::read_to_string("target.toml").unwrap(), planted::run)
}

struct OfTerms;

impl Implementation for OfTerms {
    fn eval(&mut self, term: Term<'_>, _fuel: u64) -> Result<Value, String> {
        planted::run(&term.to_string())
    }

    fn calls(&self) -> Option<u64> {
        (env::var("FAULTS").unwrap() == "calls").then_some(0)
    }

    fn skip_errors(&self) -> &[&str] {
        &["unsupported"]
    }
}

macro_rules! tests {
    ($(fn $name:ident($sandbox:ident) $body:block)*) => {
        fn tests() -> Vec<Trial> {
            vec![$(Trial::test(stringify!($name), || {
                let $sandbox = &Sandbox::new();
                $sandbox.describe("target.toml", "'serves'", LANGUAGE);
                $body
                Ok(())
            })),*]
        }
    };
}

impl Sandbox {
    fn describe(&self, file: &str, role: &str, language: &str) {
        let exe = env::current_exe().unwrap();
        self.write(file, format!("command = [{exe:?}, 'user', {role}]\n{language}"));
    }

    fn user(&self, faults: &str, role: &[&str]) -> Command {
        let mut command = Command::new(env::current_exe().unwrap());
        command.arg("user").args(role).current_dir(self.path("")).env("FAULTS", faults);
        command.env_remove("LAMDIFF_OUT").env("LAMDIFF_CASES", "600").env("RUST_BACKTRACE", "0");
        command
    }

    fn test(&self, faults: &str, role: &[&str], status: i32) -> String {
        Finished::of(&mut self.user(faults, role)).exits(status).stderr
    }

    fn lamdiff(&self, faults: &str, line: &str, status: i32) -> Finished {
        let words: Vec<_> = line.split(' ').collect();
        Finished::of(self.command(&words).env("FAULTS", faults)).exits(status)
    }

    /// Saves the first finding of `faults` in `folder`.
    fn find(&self, faults: &str, folder: &str) {
        Finished::of(self.user(faults, &["agrees"]).env("LAMDIFF_OUT", folder)).exits(PANICKED);
    }
}

tests! {
    fn a_right_engine_passes_and_leaves_nothing(sandbox) {
        assert_has(&sandbox.test("", &["agrees"], 0), "cases agreed, 0 failed");
        assert!(!sandbox.path("lamdiff-out").exists());
        sandbox.lamdiff("chatter", "fuzz --target target.toml --cases 300", 0);
    }

    fn a_failure_is_a_finding_for_the_command_and_a_test_to_paste(sandbox) {
        let told = sandbox.test("quotient", &["agrees"], PANICKED);
        let [file] = &sandbox.files("lamdiff-out/findings")[..] else { panic!("{told}") };
        assert_has(&told, &format!("saved in lamdiff-out/findings/{file}"));
        assert_has(&told, "yours: wrong answer (5 nodes");
        let program = told.split('"').nth(1).unwrap();
        sandbox.test("quotient", &["on", program], PANICKED);
        sandbox.test("", &["on", program], 0);

        assert_has(&sandbox.lamdiff("", "check lamdiff-out", 3).stderr, "give --target");
        sandbox.lamdiff("", "check lamdiff-out --engines env", 3);
        sandbox.lamdiff("quotient", "check lamdiff-out --target target.toml", 1);
        sandbox.lamdiff("", "check lamdiff-out --target target.toml", 0);
        assert_has(&sandbox.lamdiff("", "report --markdown", 0).stdout, "Wrong result");
    }

    fn a_program_with_spellings_is_sent_as_it_is(_sandbox) {
        let program: lamdiff::Program = "--@ spellings: 1 2 3\nlet x = 1 in x".parse().unwrap();
        let sent = |program: &lamdiff::Program| {
            let mut texts = Vec::new();
            let mut source = Source::new("js", |text: &str| {
                texts.push(text.to_owned());
                Ok(Value::Int(1))
            });
            lamdiff::assert_agrees_on(&mut source, program);
            texts.len()
        };
        assert_eq!([sent(&program), sent(&program.to_string().parse().unwrap())], [1, 301]);
    }

    fn a_bad_file_fails_with_its_line_and_a_wrong_template_is_no_finding(sandbox) {
        sandbox.describe("target.toml", "'serves'", &LANGUAGE.replace("{a} - {b}", "{a} - {c}"));
        assert_has(&sandbox.test("", &["agrees"], PANICKED), "the target file, at line 16");
        sandbox.describe("target.toml", "'serves'", &LANGUAGE.replace("{a} - {b}", "{b} - {a}"));
        assert_has(&sandbox.test("", &["agrees"], PANICKED), "inconclusive: the template `-` (line 16)");
        assert!(!sandbox.path("lamdiff-out").exists());
    }

    fn the_keys_of_a_process_are_passed_over(sandbox) {
        sandbox.write("target.toml", format!("\u{feff}mode = 'repl'\r\nbatch = 9\r\n{LANGUAGE}"));
        sandbox.test("", &["agrees"], 0);
        sandbox.write("target.toml", "dialect = 'lam'\nmode = 'file'\nfeatures = ['int']");
        sandbox.test("", &["agrees"], 0);
        sandbox.test("sum", &["agrees"], PANICKED);
    }

    fn a_run_that_keeps_going_shows_a_rare_fault_behind_a_frequent_one(sandbox) {
        for rare in ["panic", "quotient"] {
            let mut run = sandbox.user(&format!("sum,{rare}"), &["agrees"]);
            let told = Finished::of(run.env("LAMDIFF_KEEP_GOING", "1").env("LAMDIFF_OUT", rare)).exits(PANICKED).stderr;
            assert!((2..=3).contains(&told.matches("saved in").count()), "{told}");
            for fault in ["sum", rare] {
                sandbox.test(fault, &["files", rare], PANICKED);
            }
            sandbox.test("", &["files", rare], 0);
        }
    }

    fn a_saved_variant_that_still_fails_is_shown_and_not_shrunk_again(sandbox) {
        sandbox.find("sum", "out/variants");
        let mut run = sandbox.user("sum", &["agrees"]);
        run.env("LAMDIFF_KEEP_GOING", "1").env("LAMDIFF_OUT", "out").env("LAMDIFF_CASES", "0");
        assert_has(&Finished::of(&mut run).exits(PANICKED).stderr, "saved in out/variants/");
    }

    fn an_expected_finding_excuses_its_own_fault_only(sandbox) {
        sandbox.find("sum", "known");
        sandbox.find("quotient", "mended");
        sandbox.test("sum", &["agrees", "known"], 0);
        sandbox.lamdiff("sum", "fuzz --target target.toml --cases 300 --expected known", 0);
        for other in ["sum,quotient", "sum,panic", "quotient"] {
            sandbox.test(other, &["agrees", "known"], PANICKED);
            sandbox.test(other, &["files", "mended", "known"], PANICKED);
        }
        sandbox.test("sum", &["files", "known", "known"], 0);
        assert_has(&sandbox.test("", &["agrees", "known"], 0), "excuses nothing");
        assert_has(&sandbox.test("", &["agrees", "no-such"], PANICKED), "cannot read no-such");
    }

    fn a_finding_that_is_declined_or_not_sent_is_not_mended(sandbox) {
        sandbox.find("quotient", "mended");
        assert_has(&sandbox.test("decline", &["files", "mended"], PANICKED), "was not compared");
        sandbox.describe("target.toml", "'serves'", &LANGUAGE.replace("\"/\"", "# "));
        assert_has(&sandbox.test("", &["files", "mended"], PANICKED), "was not compared");
    }

    fn a_file_that_expects_another_value_does_not_pass(sandbox) {
        for (expected, status) in [(3, 0), (4, PANICKED)] {
            sandbox.write("mended/sum.lam", format!("--@ expect: {expected}\n1 + 2\n"));
            sandbox.test("", &["files", "mended"], status);
        }
    }

    fn a_panic_is_a_reply_and_the_server_goes_on(sandbox) {
        sandbox.find("panic", "known");
        let summary = sandbox.lamdiff("panic", "fuzz --target target.toml --cases 300 --keep-going --json", 1).json();
        let [finding] = findings(&summary) else { panic!("{summary}") };
        assert_eq!(finding["symptom"], "panic");
        assert!(text(&finding["got"]).contains("out of cheese") && number(&summary["agreed"]) > 100);
        sandbox.lamdiff("panic", "fuzz --target target.toml --cases 300 --expected known", 0);
        sandbox.lamdiff("panic", "fuzz --target target.toml --cases 300 --baseline target.toml", 0);
    }

    fn an_implementation_declines_and_is_served_with_its_count_of_calls(sandbox) {
        sandbox.describe("terms.toml", "'terms', 'serves'", "dialect = 'json'");
        assert_has(&sandbox.test("decline", &["terms", "agrees"], 0), "decline");
        let summary = sandbox.lamdiff("decline", "fuzz --target terms.toml --cases 300 --json", 0).json();
        assert!(number(&summary["replies"]["excused"]["declined"]) > 5, "{summary}");
        for faults in ["calls", "quotient"] {
            Finished::of(sandbox.user(faults, &["terms", "agrees"]).env("LAMDIFF_OUT", faults)).exits(PANICKED);
            sandbox.lamdiff(faults, &format!("check {faults} --target terms.toml"), 1);
            sandbox.lamdiff("", &format!("check {faults} --target terms.toml"), 0);
        }
        sandbox.describe("terms.toml", "'terms', 'serves'", "dialect = 'lam'");
        assert_has(&sandbox.lamdiff("", "fuzz --target terms.toml", 3).stderr, "needs `dialect = \"json\"`");
    }

    fn a_test_that_dies_leaves_its_program(sandbox) {
        for fault in ["overflow", "abort"] {
            let died = Finished::of(sandbox.user(fault, &["agrees"]).env("LAMDIFF_OUT", fault));
            assert_eq!((died.status, sandbox.files(fault).len()), (None, 1), "{}", died.stderr);
            let line = format!("shrink {fault}/{} --target target.toml --json", sandbox.files(fault)[0]);
            let shrunk = sandbox.lamdiff(fault, &line, 1).json();
            assert!(shrunk["findings"][0]["symptom"] == "crash" && shrunk["findings"][0]["size"] == 5, "{shrunk}");
            // It would end the test that expects it.
            assert_has(&sandbox.test("", &["agrees", fault], 0), "only the command can expect");
        }
    }

    fn a_test_that_hangs_says_on_what(sandbox) {
        let mut child = sandbox.user("hang", &["agrees"]).stderr(Stdio::piped()).spawn().unwrap();
        let told = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_has(&told, "no answer in 10s to lamdiff-out/findings/running-");
        let left = sandbox.read(&format!("lamdiff-out/findings/{}", sandbox.files("lamdiff-out/findings")[0]));
        assert!(left.contains(" / ") && left.contains(" * "), "{left}");
    }

    fn the_starter_adds_to_a_crate_and_replaces_nothing(sandbox) {
        assert_has(&sandbox.lamdiff("", "init rust", 2).stderr, "there is no Cargo.toml");
        let manifest = "[package]\nname = 'mine'\n\n[dev-dependencies]\nother = '1'";
        sandbox.write("Cargo.toml", manifest);
        sandbox.write("fuzz/Cargo.toml", "[package]\nname = 'mine-fuzz'\n");
        sandbox.write("examples/closures_server.rs", "mine");
        assert_has(&sandbox.lamdiff("", "init rust", 2).stderr, "exists already");
        assert!(sandbox.read("Cargo.toml") == manifest && !sandbox.path("tests").exists());
        fs::remove_file(sandbox.path("examples/closures_server.rs")).unwrap();
        sandbox.lamdiff("", "init rust --library nowhere", 2);
        sandbox.lamdiff("", "init rust", 0);
        assert_has(&sandbox.read("Cargo.toml"), &format!("{manifest}\n[dev-dependencies.lamdiff]"));
        assert_has(&sandbox.read("fuzz/Cargo.toml"), "name = \"closures\"");
        sandbox.lamdiff("", "gen --target tests/closures/target.toml --source", 0);
        for language in ["lua", "lox", "custom", "l0"] {
            sandbox.write(&format!("{language}/Cargo.toml"), manifest);
            sandbox.lamdiff("", &format!("init rust {language} --language {language}"), 0);
            sandbox.lamdiff("", &format!("gen --target {language}/tests/closures/target.toml --source"), 0);
        }
    }
}
