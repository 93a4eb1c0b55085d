//! Shows an engine's work.
