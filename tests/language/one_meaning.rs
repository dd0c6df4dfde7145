//! Cases in which two paths through the parser once gave different results.
