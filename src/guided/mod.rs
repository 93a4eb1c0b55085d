//! What the targets in `fuzz/` call. Not a public interface.

pub(crate) mod artifact;
