//! The reader of L0, a teaching language: `let k = 42; let f = fn y => { y + k }; f(5);;`

mod lexer;
mod parser;
mod runs;
#[cfg(test)]
mod tests;

pub use parser::read;
