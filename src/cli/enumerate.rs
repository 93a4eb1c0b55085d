//! `lamdiff enumerate`

use super::output::{Output, Status};
use crate::generate::{Enumeration, Features};
use crate::syntax::Arena;
use anyhow::Context;
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "Without --pure the alphabet is 0, 1, both booleans, every operator, the \
constructors A(), B(), A(_) and A(_, _), and matches with one or two arms for those.

Examples:
  lamdiff enumerate --size 4 --pure
  lamdiff enumerate --size 14 --pure --count")]
pub struct Args {
    /// The exact number of nodes.
    #[arg(long, value_name = "N")]
    size: u32,
    /// Only variables, functions and application.
    #[arg(long)]
    pure: bool,
    /// Print how many there are, not the terms.
    #[arg(long)]
    count: bool,
}

pub fn run(Args { size, pure, count }: Args, out: &mut Output) -> anyhow::Result<Status> {
    let enumeration =
        Enumeration::new(if pure { Features::PURE } else { Features::STATELESS }, size);
    let too_many = || format!("there are more than 2^128 closed terms of {size} nodes");
    let total = enumeration.count(size).with_context(too_many)?;
    if count {
        writeln!(out, "{total}")?;
        return Ok(Status::Success);
    }
    let mut arena = Arena::new();
    for rank in 0..total {
        if out.is_closed() {
            break;
        }
        arena.reset();
        out.term(enumeration.nth(size, rank, &arena))?;
    }
    Ok(Status::Success)
}
