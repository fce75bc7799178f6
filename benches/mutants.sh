#!/usr/bin/env bash
# Runs cargo-mutants on src/model against the tests in src/laws alone. They are copied to a crate of
# their own, which rebuilds in seconds where the whole package takes a minute.
#
# usage: benches/mutants.sh DIR [CARGO-MUTANTS OPTIONS]    the results are in DIR/mutants.out
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=${1:?usage: benches/mutants.sh DIR [CARGO-MUTANTS OPTIONS]}
shift

mkdir -p "$scratch/src"
cd "$scratch"
if [ -e Cargo.toml ] && ! grep -q '^name = "formalin-model"' Cargo.toml; then
  echo "error: $scratch holds another package" >&2
  exit 2
fi
rm -rf src/{types,model,laws}
cp -r "$root"/src/{types,model,laws} src/
cp "$root/Cargo.lock" .
cat >src/lib.rs <<'END'
#![allow(dead_code, unused_imports, unused_macros)]
#[cfg(test)]
mod laws;
pub mod model;
pub mod types;
END
{
  printf '[package]\nname = "formalin-model"\nedition = "2024"\n[workspace]\n'
  printf '[profile.dev]\ndebug = false\n[profile.dev.package."*"]\nopt-level = 3\n'
  printf '[profile.dev.build-override]\nopt-level = 0\n[dependencies]\n'
  grep -E '^(arbitrary|num-rational|rand|rand_chacha|rustc-hash|rustc_apfloat|serde|smallvec|thiserror) =' \
    "$root/Cargo.toml"
} >Cargo.toml

# The quickest tests run first, and the first failure ends the run; --fail-fast is not yet stable.
cat >run-tests <<'END'
#!/usr/bin/env bash
ulimit -v 4000000
run=("$1" -Zunstable-options --fail-fast --test-threads 1)
"${run[@]}" scenarios && "${run[@]}" --skip scenarios --skip algebra && "${run[@]}" algebra
END
chmod +x run-tests
mkdir -p .cargo
printf '[target."cfg(all())"]\nrunner = "./run-tests"\n' >.cargo/config.toml

RUSTC_BOOTSTRAP=1 RUST_BACKTRACE=0 cargo mutants --in-place --file 'src/model/**' --timeout 30 "$@" -- --lib
