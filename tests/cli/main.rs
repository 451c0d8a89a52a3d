//! Tests through the real command, a file for each feature.

mod bad_input;
mod eval;
mod examples;
mod formats;
mod golden;
mod html;
mod init;
mod latex;
mod list;
mod lundberg;
mod manual;
mod options;
mod project;
mod tables;
mod text_report;
mod workbooks;
