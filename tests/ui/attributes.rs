ll1::grammar! {
    mod g;
    #[left_recursiv]
    pub a = "a";
    #[priority = 1]
    pub b = "b";
    #[name(1)]
    #[left_factor = true]
    pub c = "c";
    #[greedy]
    #[greedy]
    pub d = "d" #[greedy] "e";
    pub e = #[left(1)] #[right(2)] e "+" e | "x";
    pub f = (#[left(1)] "f");
    #[lookahead(2, 3)]
    pub h = "h";
}

ll1::grammar! {
    mod empty_name;
    #[name = ""]
    pub s = "a";
}

fn main() {}
