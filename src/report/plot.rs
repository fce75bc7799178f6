//! The number of distinct findings over CPU time. Once the line is flat, more time finds little.

use serde::Serialize;

use crate::campaign::Summary;

#[derive(Debug, PartialEq, Serialize)]
pub(super) struct Plot {
    /// An SVG path of steps, in a box of 100 by 100.
    path: String,
    findings: usize,
    cpu_seconds: u64,
}

impl Plot {
    /// None for files, which are all tested at once.
    pub fn of(summary: &Summary) -> Option<Plot> {
        let times = summary.findings.iter().filter_map(|finding| finding.first_hit_cpu_seconds);
        let is_fuzzed = !summary.tally.profiles.is_empty();
        Plot::new(times.collect(), summary.tally.cpu_seconds).filter(|_| is_fuzzed)
    }

    fn new(mut times: Vec<f64>, total: f64) -> Option<Plot> {
        times.sort_by(f64::total_cmp);
        let (findings, total) =
            (times.len(), Some(total.max(*times.last()?)).filter(|it| *it > 0.0)?);
        let step = |(before, time): (usize, &f64)| {
            let height = (findings - before - 1) as f64 / findings as f64;
            format!("H{:.1}V{:.1}", 100.0 * time / total, 100.0 * height)
        };
        let steps: String = times.iter().enumerate().map(step).collect();
        Some(Plot {
            path: format!("M0 100{steps}H100"),
            findings,
            cpu_seconds: total.round() as u64,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Plot;

    #[test]
    fn each_finding_is_a_step_at_its_first_hit() {
        assert_eq!(
            Plot::new(vec![30.0, 10.0], 40.0).unwrap().path,
            "M0 100H25.0V50.0H75.0V0.0H100"
        );
        assert_eq!([Plot::new(vec![], 40.0), Plot::new(vec![0.0], 0.0)], [None, None]);
    }
}
