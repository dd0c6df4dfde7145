//! Which binding took each child of a tree.
