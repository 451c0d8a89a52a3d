//! One record of results, and a writer for each format.

mod answer;
mod catalogue;
mod evidence;
mod github;
mod html;
mod json;
mod junit;
mod markdown;
mod methods;
mod record;
mod sarif;
mod snippet;
mod tally;
mod terminal;
mod text;
mod warnings;

pub use answer::{Answer, Shown};
pub use catalogue::catalogue;
pub use record::Report;
pub use snippet::input_error;
pub use terminal::{Palette, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Junit,
    Sarif,
    Github,
    Markdown,
    Html,
}

impl Report<'_> {
    /// Only the text format has colour.
    pub fn render(&self, format: Format, palette: Palette) -> String {
        match format {
            Format::Text => text::render(self, palette),
            Format::Json => json::render(self),
            Format::Junit => junit::render(self),
            Format::Sarif => sarif::render(self),
            Format::Github => github::render(self),
            Format::Markdown => markdown::render(self),
            Format::Html => html::render(self),
        }
    }
}
