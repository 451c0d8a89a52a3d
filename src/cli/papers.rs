//! The claim files that are embedded in the binary.

use clap::ValueEnum;
use clap::builder::PossibleValue;
use ruincheck_claims::input::Document;

#[derive(Clone, Debug)]
pub(super) struct Paper {
    name: &'static str,
    claims: &'static str,
}

macro_rules! papers {
    ($($name:literal),*) => {
        &[$(Paper { name: $name, claims: include_str!(concat!("../../papers/", $name, ".claims.toml")) }),*]
    };
}

const PAPERS: &[Paper] = papers!["li-2010", "quaigrain-2013", "adekambi-essiomle-2020", "akahori-et-al"];

impl ValueEnum for Paper {
    fn value_variants<'a>() -> &'a [Self] {
        PAPERS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name))
    }
}

/// The papers that are `named`, each once, or all if none is.
pub(super) fn documents(named: &[Paper]) -> Vec<Document> {
    PAPERS
        .iter()
        .filter(|paper| named.is_empty() || named.iter().any(|other| other.name == paper.name))
        // A checkout on Windows may have changed the line ends.
        .map(|paper| Document {
            name: format!("papers/{}.claims.toml", paper.name),
            text: paper.claims.replace("\r\n", "\n"),
        })
        .collect()
}
