//! The reasons for which a rewrite gives up. `diagnostics` puts them into words.

/// What keeps a rewrite from preserving the grammar as written.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// An action or a binding would have to run after code that it stands before. The string
    /// describes it, ready for a message.
    Order(String),
    /// Two different actions, given by their code, stand inside a common prefix.
    Actions(String, String),
    /// Moving code would change what this name refers to.
    Name(String),
    /// The calls in a left-recursive cycle change an inherited attribute.
    Arguments,
    /// The rewrite would have to take apart a rule with operators, and would lose their levels.
    Operators,
    /// A rule would be copied into a part of itself.
    Inside,
    /// A left-recursive cycle passes through something that can match nothing.
    Nullable,
    /// The productions can start with the same token, but no substitution gives them a symbol to
    /// share.
    NoCommonPrefix,
    /// The rewrite would go past a limit on its size or its depth.
    Growth,
}
