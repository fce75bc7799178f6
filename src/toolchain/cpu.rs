//! What this machine's processor can execute.

use serde::Deserialize;

/// A level of the x86-64 psABI, as `-march` names it.
#[derive(Clone, Copy, Debug, Deserialize)]
pub(super) enum Cpu {
    #[serde(rename = "x86-64-v2")]
    V2,
    #[serde(rename = "x86-64-v3")]
    V3,
    #[serde(rename = "x86-64-v4")]
    V4,
}

impl Cpu {
    #[cfg(target_arch = "x86_64")]
    pub fn is_here(self) -> bool {
        macro_rules! has {
            ($($feature:tt)*) => { $(is_x86_feature_detected!($feature))&&* };
        }
        match self {
            Cpu::V2 => has!("cmpxchg16b" "popcnt" "sse3" "ssse3" "sse4.1" "sse4.2"),
            Cpu::V3 => Cpu::V2.is_here() && has!("avx2" "bmi1" "bmi2" "f16c" "fma" "lzcnt" "movbe"),
            Cpu::V4 => Cpu::V3.is_here() && has!("avx512bw" "avx512cd" "avx512dq" "avx512vl"),
        }
    }

    #[cfg(not(target_arch = "x86_64"))]
    pub fn is_here(self) -> bool {
        false
    }
}
