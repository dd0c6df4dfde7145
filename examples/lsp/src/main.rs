//! A language server for Python, on standard input and output. `document` has all that it knows of the language.

mod document;
#[path = "../../python/grammar.rs"]
mod grammar;
#[path = "../../python/literals.rs"]
mod literals;
#[path = "../../python/outline.rs"]
mod outline;

use document::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::json;
use std::collections::HashMap;

/// The open files, by their URIs.
type Documents = HashMap<String, Document>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    const WHOLE_TEXT: u8 = 1;
    let (connection, threads) = Connection::stdio();
    connection.initialize(json!({
        "textDocumentSync": WHOLE_TEXT,
        "codeActionProvider": true,
        "completionProvider": {},
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
    }))?;
    let mut documents = Documents::new();
    for message in &connection.receiver {
        match message {
            Message::Request(request) => {
                if connection.handle_shutdown(&request)? {
                    break;
                }
                connection.sender.send(answer(request, &documents).into())?;
            }
            Message::Notification(notice) => {
                if let Some(diagnostics) = follow(notice, &mut documents) {
                    connection.sender.send(diagnostics.into())?;
                }
            }
            Message::Response(_) => {}
        }
    }
    drop(connection);
    Ok(threads.join()?)
}

/// Keeps up with the editor's text, and gives its errors.
fn follow(
    Notification { method, params }: Notification,
    documents: &mut Documents,
) -> Option<Notification> {
    let uri = params["textDocument"]["uri"].as_str()?;
    let text = match method.as_str() {
        "textDocument/didOpen" => params["textDocument"]["text"].as_str(),
        "textDocument/didChange" => params["contentChanges"].as_array()?.last()?["text"].as_str(),
        "textDocument/didClose" => None,
        _ => return None,
    };
    documents.remove(uri);
    let mut diagnostics = Vec::new();
    if let Some(text) = text {
        let document = Document::new(text);
        diagnostics = document.diagnostics();
        documents.insert(uri.into(), document);
    }
    Some(Notification::new(
        "textDocument/publishDiagnostics".into(),
        json!({ "uri": uri, "diagnostics": diagnostics }),
    ))
}

fn answer(Request { id, method, params }: Request, documents: &Documents) -> Response {
    let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
    let document = documents.get(uri);
    let items = match method.as_str() {
        "textDocument/codeAction" => document.map(|document| document.fixes(uri, &params["range"])),
        "textDocument/completion" => {
            document.map(|document| document.completions(&params["position"]))
        }
        "textDocument/documentSymbol" => document.map(|document| document.symbols(uri)),
        "textDocument/foldingRange" => document.map(Document::folds),
        _ => {
            return Response::new_err(
                id,
                ErrorCode::MethodNotFound as i32,
                format!("no method `{method}`"),
            );
        }
    };
    Response::new_ok(id, items)
}
