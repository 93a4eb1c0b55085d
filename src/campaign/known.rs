//! Findings that a user has listed as expected.

use serde::{Deserialize, Deserializer, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Known {
    /// The file that lists it.
    pub name: String,
    pub engine: String,
    /// If it no longer does, or not as its file says, it excuses nothing.
    #[serde(alias = "cause", deserialize_with = "flag_or_cause")]
    pub fails: bool,
    /// It fails, but with another answer than its file has.
    #[serde(default)]
    pub has_changed: bool,
    /// The target was not sent it, or gave no answer to compare.
    #[serde(default)]
    pub is_unasked: bool,
    /// The mismatches put down to it.
    pub hits: u64,
}

impl Known {
    pub fn file_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }
}

/// Format 1 has a number for one that fails, and `null` for one that does not.
fn flag_or_cause<'d, D: Deserializer<'d>>(from: D) -> Result<bool, D::Error> {
    let value = serde_json::Value::deserialize(from)?;
    Ok(value.as_bool().unwrap_or(!value.is_null()))
}
