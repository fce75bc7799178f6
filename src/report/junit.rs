//! The report for CI: a test for each finding, and a passing one for each configuration.

use quick_junit::{NonSuccessKind, Report, SerializeError, TestCase, TestCaseStatus, TestSuite};

use super::Overview;
use crate::triage::markdown::tame;

/// Text that XML can hold.
fn xml(text: &str) -> String {
    tame(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn case(class: &str, name: &str, mut status: TestCaseStatus, message: &str) -> TestCase {
    status.set_message(xml(message));
    let mut case = TestCase::new(xml(name), status);
    case.set_classname(format!("formalin.{class}"));
    case
}

pub(super) fn render(overview: &Overview) -> Result<String, SerializeError> {
    let (summary, mut suite) = (overview.summary, TestSuite::new("formalin"));
    for (finding, dossier) in &overview.findings {
        let mut status = match finding.is_new() {
            true => TestCaseStatus::non_success(NonSuccessKind::Failure),
            false => TestCaseStatus::skipped(),
        };
        status.set_type(finding.kind.name()).set_description(xml(&dossier.ticket()));
        let message = format!("{}: {}", finding.standing(), dossier.title());
        suite.add_test_case(case("findings", &finding.id, status, &message));
    }
    for id in &summary.fixed {
        suite.add_test_case(case("fixed", id, TestCaseStatus::success(), ""));
    }
    // A mismatch fails the test of its finding, and so counts once.
    for (name, tally) in &summary.tally.configs {
        let mut ran = case("configurations", name, TestCaseStatus::success(), "");
        ran.set_system_out(format!("{} programs, {} mismatches", tally.programs, tally.mismatches));
        suite.add_test_case(ran);
    }
    let absent =
        |name: &String| case("configurations", name, TestCaseStatus::skipped(), "not installed");
    suite.add_test_cases(summary.absent.iter().map(absent));
    for (class, remarks) in [("files", &summary.skipped), ("own-faults", &summary.own_faults)] {
        let skipped = |path, reason| case(class, path, TestCaseStatus::skipped(), reason);
        suite.add_test_cases(remarks.iter().map(|remark| skipped(&remark.path, &remark.reason)));
    }
    let mut report = Report::new("formalin");
    report.add_test_suite(suite);
    report.to_string()
}
