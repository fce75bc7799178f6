//! The standard headers, which are the same files for every target.

use std::path::Path;
use std::sync::LazyLock;
use std::{fs, io};

use rustc_hash::FxHashSet;

use super::macros;
use crate::types::Target;

macro_rules! headers {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../../harness/include/", $name)))),*]
    };
}

/// The header that is read before every file.
pub(super) const PREDEFINED: &str = "formalin/predefined.h";

const HEADERS: &[(&str, &str)] = headers!(
    "alloca.h" "assert.h" "ctype.h" "float.h" "formalin/common.h" "formalin/predefined.h"
    "inttypes.h" "iso646.h" "limits.h" "math.h" "stdalign.h" "stdarg.h" "stdbool.h" "stddef.h"
    "stdint.h" "stdio.h" "stdlib.h" "stdnoreturn.h" "string.h" "strings.h" "sys/mman.h"
    "sys/types.h" "unistd.h"
);

/// Headers of C, POSIX and the compilers, of which nothing is modelled.
#[rustfmt::skip]
const ABSENT: &[&str] = &[
    "byteswap.h", "complex.h", "cpuid.h", "dirent.h", "dlfcn.h", "endian.h", "errno.h", "fcntl.h",
    "features.h", "fenv.h", "getopt.h", "locale.h", "malloc.h", "memory.h", "omp.h", "pthread.h",
    "setjmp.h", "signal.h", "stdatomic.h", "stdbit.h", "stdckdint.h", "tgmath.h", "threads.h",
    "time.h", "uchar.h", "ucontext.h", "wchar.h", "wctype.h",
];

/// Whether a header that was not found is one that the system would have.
pub(super) fn is_system_header(name: &str) -> bool {
    ABSENT.contains(&name)
        || name.ends_with("intrin.h")
        || ["arm_", "asm/", "linux/", "sys/"].iter().any(|prefix| name.starts_with(prefix))
}

/// Whether the standard headers declare a function of this name.
pub(in crate::frontend) fn is_library_function(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let lines = HEADERS.iter().flat_map(|(_, text)| text.lines());
        let heads = lines.filter(|line| line.ends_with(");")).flat_map(|line| line.split('('));
        heads.filter_map(|head| head.rsplit([' ', '*']).next()).collect()
    });
    NAMES.contains(name)
}

/// Writes the headers for `target` into `folder`.
pub(super) fn write(folder: &Path, target: &Target) -> io::Result<()> {
    fs::create_dir(folder.join("formalin"))?;
    fs::create_dir(folder.join("sys"))?;
    HEADERS.iter().try_for_each(|&(name, text)| {
        let more = match name {
            PREDEFINED => macros::predefined(target),
            "inttypes.h" => macros::formats(target),
            _ => String::new(),
        };
        fs::write(folder.join(name), [text, &more].concat())
    })
}
