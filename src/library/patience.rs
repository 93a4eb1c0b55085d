//! A run that compares nothing must not pass.

pub const NOTHING_COMPARED: &str = "a program is sent only if it has a value within your features and \
    limits, and `Value::Function(None)` can be compared only through `int`, `bool`, `data` or `calls`";

/// Ends a fuzzer that compares nothing. It may well make thousands of inputs in a row that are not
/// sent, but not the first ones.
#[derive(Default)]
pub struct Patience {
    inputs: u32,
    has_compared: bool,
}

impl Patience {
    const INPUTS: u32 = 10_000;

    pub fn note(&mut self, was_compared: bool) {
        (self.inputs, self.has_compared) =
            (self.inputs.saturating_add(1), self.has_compared || was_compared);
        let is_hopeful = self.has_compared || self.inputs < Self::INPUTS;
        assert!(is_hopeful, "nothing was compared in {} inputs: {NOTHING_COMPARED}", Self::INPUTS);
    }
}
