//! The reader of L0.

use super::{Entry, ReadError};

pub fn read(text: &str) -> Result<Vec<Entry>, ReadError> {
    Err(ReadError::new(text, 0..0, "L0 cannot be read yet"))
}
