//! The grammars of the examples, and the JSON grammar that is timed beside the peers.

#[path = "../../../../examples/c"]
pub mod c {
    pub mod grammar;
    pub mod scopes;
}

#[path = "../../../src/json"]
pub mod json {
    pub mod value;
    pub mod with_ll1;
}

#[path = "../../../../examples/lua"]
pub mod lua {
    pub mod ast;
    pub mod grammar;
    pub mod literals;
}

#[path = "../../../../examples/python"]
pub mod python {
    pub mod grammar;
}

#[path = "../../../../examples/sql"]
pub mod sql {
    pub mod grammar;
}

#[path = "../../../../examples/toml"]
pub mod toml {
    pub mod grammar;
    pub mod scalars;
    pub mod table;
}
