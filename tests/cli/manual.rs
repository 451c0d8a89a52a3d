//! The manual's examples run, and print what it says they do.
//!
//! A `toml` block that starts with a comment naming a file is saved under that name, for the
//! `console` blocks after it on the page. Any other whole claim file must pass. In a `console`
//! block, the lines after a command must appear in its output, in order; `…` stands for any text.

use std::path::{Path, PathBuf};

use crate::project::Project;

fn pages(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let found = paths.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

fn manual() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = pages(&root.join("docs")).into_iter().chain([root.join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

/// Splits at spaces, except inside single or double quotes.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in command.chars() {
        match (quote, character) {
            (None, '\'' | '"') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            (None, ' ') => words.push(String::new()),
            _ => words.last_mut().unwrap().push(character),
        }
    }
    words
}

fn replay(project: &Project, session: &str, page: &Path) {
    for example in format!("\n{session}").split("\n$ ").skip(1) {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        let words = words(command);
        assert_eq!(words[0], "ruincheck", "{}: {command}", page.display());
        let run = project.run(&words[1..].iter().map(String::as_str).collect::<Vec<_>>());
        let output = format!("{}{}", run.stdout, run.stderr);
        let mut rest = output.as_str();
        for piece in shown.split(['\n', '…']).map(str::trim) {
            let start = rest.find(piece).unwrap_or_else(|| panic!("{}: no `{piece}` in\n{output}", page.display()));
            rest = &rest[start + piece.len()..];
        }
    }
}

#[test]
fn every_example_does_what_the_manual_says() {
    let mut examples = 0;
    for (path, page) in manual() {
        let project = Project::new();
        for (language, text) in blocks(&page) {
            let name =
                text.lines().next().and_then(|line| line.strip_prefix("# ")).filter(|name| name.ends_with(".toml"));
            match (language, name) {
                ("toml", Some(name)) => project.write(name, text),
                ("toml", None) if text.starts_with("format = ") => drop(Project::with_claims(text).check(&[]).exits(0)),
                ("console", _) => replay(&project, text, &path),
                _ => continue,
            }
            examples += 1;
        }
    }
    assert!(examples >= 10, "only {examples} examples were found");
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, page) in manual() {
        let prose: String = page.split('`').step_by(2).collect();
        let targets = prose.split("](").skip(1).filter_map(|link| link.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(path.with_file_name(target).exists(), "{} links to {target}", path.display());
        }
    }
}
