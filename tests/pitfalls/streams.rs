//! Prefixes and streams beside the other features.
