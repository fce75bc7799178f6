//! The search for the culprit. It costs as much again as the evidence, whose first cure is a fair
//! guess, so it is made only for a program that a report will show.

use super::patient::Patient;
use super::{Analysis, Lab, gcc, llvm, switches};
use crate::toolchain::{Config, Error, Family};

impl Analysis {
    /// The same with its culprit, and with all that cures it.
    pub fn with_culprit(&self, lab: &Lab, config: &Config) -> Result<Analysis, Error> {
        let Some(evidence) = self.evidence.as_ref().filter(|it| it.needs_optimiser) else {
            return Ok(self.clone());
        };
        let (patient, switches) = (&self.patient(), lab.switches(config)?);
        let mut cures = evidence.cures.clone();
        let is_enabling = |cure| switches.enabling.iter().any(|group| group.contains(cure));
        if evidence.cures.first().is_some_and(|cure| !is_enabling(cure)) {
            cures.extend(switches::cures(config, &switches.enabling, patient)?);
        }
        let culprit = match config.compiler.family {
            Family::Gcc => gcc::culprit(config, &switches, patient, &mut cures)?,
            Family::Clang | Family::Other => llvm::culprit(config, patient, &cures)?,
        };
        Ok(Analysis { culprit, cures, ..self.clone() })
    }

    pub(super) fn patient(&self) -> Patient {
        Patient::alone(self.source(), &self.witness.expected, self.witness.fault.kind)
    }
}
