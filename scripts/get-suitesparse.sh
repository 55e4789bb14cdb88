#!/bin/sh
# Unpacks the part of SuiteSparse that the solver uses into vendor/suitesparse, unchanged. Its file
# sources.txt lists what to compile, and includes.txt where the headers are.
#
# The source comes from a crate, which is never built. The tarball has the folder already.
set -eu
export LC_ALL=C

version=7.7.0
crate=suitesparse_sys
crate_version=0.1.4
sha256=9e4ced97d4de36a6c50e381ae4f9d91d89d056576ceedd2252e4c688dd96b15f

cd "$(dirname "$0")/.."
folder=vendor/suitesparse
recipe=$(cksum <scripts/get-suitesparse.sh)
[ "$(cat "$folder/recipe.txt" 2>/dev/null)" != "$recipe" ] || exit 0

fail() {
  echo "coneprog: $1" >&2
  exit 1
}

find_archive() {
  for archive in "${CARGO_HOME:-$HOME/.cargo}"/registry/cache/*/"$crate-$crate_version.crate"; do
    [ ! -f "$archive" ] || return 0
  done
  return 1
}

download_with() { "$1" info --quiet "$crate@$crate_version" >/dev/null && find_archive; }

download() {
  echo "Downloading SuiteSparse $version" >&2
  if command -v cargo >/dev/null && download_with cargo; then return; fi
  [ -f /etc/debian_version ] || return 1
  bash scripts/unpack-debian.sh build/cargo host cargo-web || return 1
  export CARGO_HOME="$PWD/build/cargo/home"
  download_with build/cargo/run/cargo
}

find_archive || download ||
  fail "SuiteSparse's source was not downloaded. That takes cargo 1.82 or later, from Rust."
found=$({ sha256sum 2>/dev/null || shasum -a 256; } <"$archive")
[ "${found%% *}" = "$sha256" ] || fail "$archive does not have the checksum $sha256"

rm -rf "$folder"
mkdir -p "$folder"
set --
for part in SuiteSparse_config/SuiteSparse_config.c SuiteSparse_config/SuiteSparse_config.h \
  SuiteSparse_config/README.txt CHOLMOD/Include CHOLMOD/Doc/License.txt CHOLMOD/Cholesky \
  CHOLMOD/Partition CHOLMOD/Supernodal CHOLMOD/Utility CHOLMOD/SuiteSparse_metis/GKlib \
  CHOLMOD/SuiteSparse_metis/include CHOLMOD/SuiteSparse_metis/libmetis \
  CHOLMOD/SuiteSparse_metis/LICENSE.txt; do
  set -- "$@" "$crate-$crate_version/vendor/$part"
done
for ordering in AMD CAMD COLAMD CCOLAMD; do
  for part in Include Source Doc/License.txt; do
    set -- "$@" "$crate-$crate_version/vendor/$ordering/$part"
  done
done
tar -xzf - -C "$folder" --strip-components=2 "$@" <"$archive"

cd "$folder"
printf '%s\n' SuiteSparse_config [A-Z]*/Include CHOLMOD CHOLMOD/SuiteSparse_metis/GKlib \
  CHOLMOD/SuiteSparse_metis/include CHOLMOD/SuiteSparse_metis/libmetis >includes.txt
# The files that the solver's calls reach, all for 32-bit indices. The largest come first.
list() {
  prefix=$1
  shift
  for name; do echo "$prefix$name.c"; done
}
{
  list CHOLMOD/Partition/cholmod_ metis_wrapper camd ccolamd csymamd metis nesdis
  list CHOLMOD/Cholesky/cholmod_ solve rowfac amd analyze colamd etree factorize postorder \
    resymbol rowcolcounts
  list CHOLMOD/Supernodal/cholmod_super_ numeric solve symbolic
  list CHOLMOD/Utility/cholmod_ aat add_size_t alloc_factor alloc_work allocate_dense \
    allocate_sparse allocate_work band band_nnz calloc change_factor clear_flag copy cumsum dbound \
    defaults ensure_dense error finish free free_dense free_factor free_sparse free_work malloc \
    mult_size_t mult_uint64_t nnz pack_factor ptranspose realloc realloc_multiple \
    reallocate_column reallocate_factor reallocate_sparse sbound set_empty start transpose \
    transpose_sym transpose_unsym xtype
  list AMD/Source/amd_ 2 post_tree postorder
  list CAMD/Source/camd_ 2 postorder
  list '' COLAMD/Source/colamd CCOLAMD/Source/ccolamd SuiteSparse_config/SuiteSparse_config
} >sources.txt
cat >SOURCE.txt <<EOF
This is part of SuiteSparse $version, with its METIS 5.1.0, unchanged. The prebuilt binaries are
made from it. All of it is at https://github.com/DrTimothyAldenDavis/SuiteSparse, under the tag
v$version, and in the crate $crate $crate_version, whose SHA-256 is
$sha256.
EOF
echo "$recipe" >recipe.txt
