//! Line ends, comments and words that the scanner once misread.
