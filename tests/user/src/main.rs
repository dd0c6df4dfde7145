#![deny(warnings)]

library::make_parser! {
    mod words;
    token WORD = r"[a-z]+";
    pub gen -> Vec<&str> = WORD ** ",";
}

fn main() {
    let total = library::sums::sum(library::sums::sum::repair("1+2+3+").text()).unwrap();
    println!("{} {:?}", total.get(), words::gen("a,b").unwrap());
}
