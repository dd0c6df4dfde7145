//! The user's own messages, help and labels.
