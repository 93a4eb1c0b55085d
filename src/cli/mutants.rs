//! `lamdiff mutants`

use super::output::{Output, Status};
use crate::engines::Engine;
use crate::mutants::{self, score::Trial, score::enumerated_minimum};
use crate::syntax::Program;
use rayon::prelude::*;
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(after_help = "With --score, each row sums up one campaign a seed, on one thread:
  cases, ms   to the first finding: the median, and for cases the worst too
  size        the median after shrinking
  least       the smallest failing size that enumeration finds, and how many seeds shrank to it
  distinct    different programs after shrinking
  calls       the median of the oracle calls that shrinking took
The exit status is 1 if a mutant survives on any seed.

Examples:
  lamdiff mutants
  lamdiff mutants --score dynamic-scope trim-needed")]
pub struct Args {
    /// Only these mutants.
    names: Vec<String>,
    /// Hunt each one, and print what it took.
    #[arg(long)]
    score: bool,
    /// Campaigns for each mutant.
    #[arg(long, value_name = "N", default_value_t = 20, requires = "score")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// Give up on a seed after so many cases.
    #[arg(long, value_name = "N", default_value_t = 100_000, requires = "score")]
    cases: u64,
    /// How many of the smallest terms to search for the least failing size.
    #[arg(long, value_name = "N", default_value_t = 300_000, requires = "score")]
    reach: u64,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let chosen: Result<Vec<&dyn Engine>, String> = match args.names.is_empty() {
        true => Ok(mutants::all().collect()),
        false => args.names.iter().map(|name| mutants::find(name)).collect(),
    };
    let chosen = chosen.map_err(anyhow::Error::msg)?;
    if !args.score {
        out.listing(&chosen.iter().map(|m| (m.name(), m.about())).collect::<Vec<_>>())?;
        return Ok(Status::Success);
    }
    if !out.json {
        let heads = ["found", "cases", "worst", "ms", "size", "least", "distinct", "calls"];
        write_row("mutant", heads.map(String::from), out)?;
    }
    let mut status = Status::Success;
    for mutant in chosen {
        let score = Score::of(mutant, &args);
        if score.found < score.seeds {
            status = Status::Mismatch;
        }
        if out.json { out.json_line(&score) } else { score.write(out) }?;
        out.flush()?;
    }
    Ok(status)
}

/// Medians are over the seeds that found the mutant.
#[derive(serde::Serialize)]
struct Score {
    name: &'static str,
    about: &'static str,
    seeds: usize,
    found: usize,
    median_cases: Option<u64>,
    worst_cases: Option<u64>,
    median_seconds: Option<f64>,
    median_size: Option<u32>,
    enumerated_minimum: Option<u32>,
    at_minimum: Option<usize>,
    distinct: usize,
    median_oracle_calls: Option<u64>,
    shrunk: Vec<String>,
}

impl Score {
    fn of(mutant: &'static dyn Engine, args: &Args) -> Score {
        let hunt = |seed| Trial::run(mutant, seed, args.cases);
        let (trials, least): (Vec<Trial>, _) = rayon::join(
            || (0..args.seeds).into_par_iter().filter_map(hunt).collect(),
            || enumerated_minimum(mutant, args.reach),
        );
        let mut distinct: Vec<&Program> = Vec::new();
        for trial in &trials {
            if !distinct.contains(&&trial.shrunk) {
                distinct.push(&trial.shrunk);
            }
        }
        Score {
            name: mutant.name(),
            about: mutant.about(),
            seeds: args.seeds as usize,
            found: trials.len(),
            median_cases: median(&trials, |trial| trial.cases),
            worst_cases: trials.iter().map(|trial| trial.cases).max(),
            median_seconds: median(&trials, |trial| trial.time).map(|time| time.as_secs_f64()),
            median_size: median(&trials, |trial| trial.size),
            enumerated_minimum: least,
            at_minimum: least
                .map(|least| trials.iter().filter(|trial| trial.size <= least).count()),
            distinct: distinct.len(),
            median_oracle_calls: median(&trials, |trial| trial.oracle_calls),
            shrunk: distinct.iter().map(ToString::to_string).collect(),
        }
    }

    fn write(&self, out: &mut Output) -> io::Result<()> {
        fn cell(figure: Option<impl ToString>) -> String {
            figure.map_or_else(|| "-".into(), |figure| figure.to_string())
        }
        let least = self.enumerated_minimum.zip(self.at_minimum);
        let cells = [
            format!("{}/{}", self.found, self.seeds),
            cell(self.median_cases),
            cell(self.worst_cases),
            cell(self.median_seconds.map(|seconds| format!("{:.2}", 1000.0 * seconds))),
            cell(self.median_size),
            cell(least.map(|(size, seeds)| format!("{size} ({seeds})"))),
            self.distinct.to_string(),
            cell(self.median_oracle_calls),
        ];
        write_row(self.name, cells, out)
    }
}

fn write_row(name: &str, cells: [String; 8], out: &mut Output) -> io::Result<()> {
    write!(out, "{name:30}")?;
    cells.iter().try_for_each(|cell| write!(out, " {cell:>8}"))?;
    writeln!(out)
}

/// The upper of the two middle ones.
fn median<T: Ord + Copy>(trials: &[Trial], figure: impl Fn(&Trial) -> T) -> Option<T> {
    let mut figures: Vec<T> = trials.iter().map(figure).collect();
    figures.sort();
    figures.get(figures.len() / 2).copied()
}
