//! Every diagnostic, as the compiler shows it. `TRYBUILD=overwrite` writes the snapshots.

use std::fs;

#[test]
fn diagnostics() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

fn files(folder: &str, extension: &str) -> Vec<String> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

#[test]
fn the_errors_in_the_manual_are_real() {
    let (snapshots, mut count) = (files("tests/ui", "stderr").concat(), 0);
    for page in [files(".", "md"), files("docs", "md")].concat() {
        for block in page
            .split("```text\n")
            .skip(1)
            .filter(|block| block.starts_with("error"))
        {
            let message = block.split("```").next().unwrap();
            assert!(snapshots.contains(message), "no snapshot has:\n{message}");
            count += 1;
        }
    }
    assert!(count > 8, "only {count} errors were found in the manual");
}
