//! Drives the server as an editor does.

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};

struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
}

impl Editor {
    fn send(&mut self, message: impl Into<Message>) {
        message
            .into()
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
    }

    fn receive(&mut self) -> Value {
        serde_json::to_value(Message::read(&mut self.replies).unwrap().unwrap()).unwrap()
    }

    fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"]["uri"] = json!("file:///a.py");
        self.send(Request::new(1.into(), method.into(), params));
        self.receive()["result"].take()
    }

    /// Gives the diagnostics.
    fn tell(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"]["uri"] = json!("file:///a.py");
        self.send(Notification::new(method.into(), params));
        self.receive()["params"]["diagnostics"].take()
    }
}

fn at(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

fn each(items: &Value, key: &str) -> Value {
    items
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item[key].clone())
        .collect()
}

#[test]
fn a_session_with_text_outside_the_bmp() {
    let mut server = Command::new(env!("CARGO_BIN_EXE_python-lsp"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut editor = Editor {
        replies: BufReader::new(server.stdout.take().unwrap()),
        server,
    };
    assert_eq!(
        editor.ask("initialize", json!({}))["capabilities"]["foldingRangeProvider"],
        true
    );
    editor.send(Notification::new("initialized".into(), json!({})));

    let text = "class 𝒜:\r\n    def f(self):\r\n        g('😀😀', 1 2)\r\n\r\nx = '😀' i";
    let errors = editor.tell(
        "textDocument/didOpen",
        json!({ "textDocument": { "text": text } }),
    );
    assert_eq!(
        errors[0]["range"],
        json!({ "start": at(2, 20), "end": at(2, 21) })
    );
    assert_eq!(errors.as_array().unwrap().len(), 2);

    let actions = editor.ask(
        "textDocument/codeAction",
        json!({ "range": errors[0]["range"] }),
    );
    assert_eq!(each(&actions, "title"), json!(["insert `,`"]));
    let edit = json!({ "range": { "start": at(2, 19), "end": at(2, 19) }, "newText": "," });
    assert_eq!(actions[0]["edit"]["changes"]["file:///a.py"], json!([edit]));

    let words = editor.ask("textDocument/completion", json!({ "position": at(4, 10) }));
    let mut words: Vec<String> = serde_json::from_value(each(&words, "label")).unwrap();
    words.sort();
    assert_eq!(words, ["if", "in", "is"]);

    let symbols = editor.ask("textDocument/documentSymbol", json!({}));
    assert_eq!(
        [each(&symbols, "name"), each(&symbols, "containerName")],
        [json!(["𝒜", "f"]), json!([null, "𝒜"])]
    );
    let folds = editor.ask("textDocument/foldingRange", json!({}));
    assert_eq!(
        folds,
        json!([{ "startLine": 0, "endLine": 2 }, { "startLine": 1, "endLine": 2 }])
    );

    assert_eq!(
        editor.tell(
            "textDocument/didChange",
            json!({ "contentChanges": [{ "text": "x = 1" }] })
        ),
        json!([])
    );

    let change = json!({ "contentChanges": [{ "text": "if x > 1\n    y = '\\xZZ'\n" }] });
    let errors = editor.tell("textDocument/didChange", change);
    assert_eq!(errors[1]["message"], r"`\x` needs 2 hexadecimal digits");
    let place = json!({ "range": errors[0]["range"] });
    let actions = editor.ask("textDocument/codeAction", place);
    assert_eq!(each(&actions, "title"), json!(["insert `:`"]));
    assert_eq!(each(&actions, "isPreferred"), json!([true]));

    editor.ask("shutdown", json!({}));
    editor.send(Notification::new("exit".into(), json!(null)));
    assert!(editor.server.wait().unwrap().success());
}
