//! What it is fair to ask of someone else's implementation, however it is reached. It need not count
//! calls or show the bodies of functions.

mod functions;
mod limits;
mod observe;
mod rehearsal;

pub use functions::{
    hidden_function, hide_functions, holds_function, is_function, outwardly, reveal,
};
pub use limits::Limits;
pub use observe::{observations, summary};
