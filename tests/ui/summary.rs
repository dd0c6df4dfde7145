ll1::grammar! {
    mod g;
    skip " ";
    token ID = r"[a-z]+";
    pub s = "if" e s ("else" s)? | ID "=" e | ID "(" list ")";
    list = list "," e | e;
    e = e "+" e | e "*" e | ID;
}

fn main() {}
