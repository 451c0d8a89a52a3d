//! JUnit XML: a suite for each file, and a case for each claim.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::record::{Entry, Report};
use super::terminal::printable;
use super::text::plain_account;
use super::warnings;

pub(super) fn render(report: &Report) -> String {
    let mut junit = quick_junit::Report::new("ruincheck");
    for file in report.files.iter().filter(|file| !file.findings.is_empty()) {
        let mut suite = TestSuite::new(printable(&file.document.name));
        suite.add_test_cases(Entry::all_of(file).map(case));
        suite.system_err = lines(warnings::of_file(file)).map(Into::into);
        junit.add_test_suite(suite);
    }
    junit.to_string().expect("writing text to memory cannot fail")
}

fn case(entry: Entry) -> TestCase {
    let file = printable(&entry.document.name);
    let account = format!("{}: {}", printable(&entry.place()), plain_account(entry));
    let mut case = TestCase::new(printable(&entry.finding.id), TestCaseStatus::success());
    case.set_classname(&file);
    case.system_err = lines(warnings::of_claim(entry)).map(Into::into);
    case.extra.extend([("file".into(), file.into()), ("line".into(), entry.line().to_string().into())]);
    if entry.finding.is_ok() {
        case.set_system_out(account);
    } else {
        case.status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        case.status.set_type(entry.verdict().word()).set_message(printable(&entry.headline())).set_description(account);
    }
    case
}

fn lines<'a>(warnings: impl Iterator<Item = warnings::Placed<'a>>) -> Option<String> {
    warnings.map(|warning| printable(&format!("warning: {warning}"))).reduce(|above, line| above + "\n" + &line)
}
