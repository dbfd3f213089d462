#!/bin/bash
# Usage: install.sh TARBALL REPOSITORY
# Installs from each, removes the source, and uses the installed program from another folder.
# The second is built without OpenMP, and must give the same numbers.
set -euo pipefail
tarball=$(realpath "$1") repository=$(realpath "$2") work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Usage: install_and_use FOLDER [OPTIONS of configure]
# Unoptimized, as that compiles fastest and only the installation is in question.
install_and_use() {
    local prefix=$work/$1.prefix
    (cd "$work/$1" && ./configure --quiet --disable-lto --prefix "$prefix" CFLAGS=-O0 "${@:2}" && make --silent install >/dev/null)
    rm -rf "${work:?}/$1"
    mkdir "$work/$1.use" && cd "$work/$1.use"
    "$prefix/bin/weir" init study
    "$prefix/bin/weir" run study/scenario.ini --set simulation.packets=100000
    for file in results/*/{classes.csv,report.html} \
        "$prefix"/share/{man/man1/weir.1,bash-completion/completions/weir,doc/weir/README.md,weir/slurm-sweep}; do
        [ -s "$file" ] || { echo "$file is missing" >&2 && exit 1; }
    done
    "$repository/tests/links.sh" "$prefix/share/doc/weir"
    "$prefix/bin/weir" sweep study/scenario.ini --vary traffic.scale=0.5,1 --threads 2 --no-report \
        --set simulation.packets=100000 --set simulation.replications=2 -o sweep
}

mkdir "$work/unpacked" && tar -xf "$tarball" --strip-components 1 -C "$work/unpacked"
install_and_use unpacked
git clone --quiet "file://$repository" "$work/cloned" && autoreconf --install "$work/cloned" 2>/dev/null
install_and_use cloned --disable-openmp --enable-werror
if nm "$work/cloned.prefix/bin/weir" | grep 'GOMP_\|__kmpc_'; then
    echo "OpenMP was disabled, and is still used" >&2 && exit 1
fi
cmp "$work"/{unpacked,cloned}.use/sweep/sweep.csv
