use super::value::Build;

peg::parser! {
    grammar json() for str {
        pub rule document<B: Build<'input>>() -> B = _ v:value() _ { v }

        rule value<B: Build<'input>>() -> B
            = s:string() { B::string(s) }
            / n:number() { B::number(n) }
            / "{" _ members:(member() ** (_ "," _)) _ "}" { B::object(members) }
            / "[" _ items:(value() ** (_ "," _)) _ "]" { B::array(items) }
            / "null" { B::constant(None) }
            / "true" { B::constant(Some(true)) }
            / "false" { B::constant(Some(false)) }

        rule member<B: Build<'input>>() -> (B::Key, B) = k:string() _ ":" _ v:value() { (B::key(k), v) }

        rule string() -> &'input str = $("\"" ([^ '"' | '\\' | '\0'..='\x1F'] / "\\" escape())* "\"")
        rule escape() = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>
        rule number() -> &'input str = $("-"? ("0" / digits()) ("." digits())? (['e' | 'E'] ['+' | '-']? digits())?)
        rule digits() = ['0'..='9']+
        rule _() = quiet!{[' ' | '\t' | '\r' | '\n']*}
    }
}

pub fn parse<'a, B: Build<'a>>(text: &'a str) -> Result<B, String> {
    json::document(text).map_err(|error| error.to_string())
}
