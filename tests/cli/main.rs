//! Tests through the real command, a file for each feature.

mod audit;
mod bad_input;
mod campaign;
mod eval;
mod examples;
mod formats;
mod golden;
mod html;
mod init;
mod latex;
mod list;
mod manual;
mod options;
mod project;
mod readings;
mod reference_values;
mod release_1;
mod tables;
mod text_report;
mod time_limit;
mod witnesses;
mod workbooks;
mod written_tables;
