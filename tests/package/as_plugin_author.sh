#!/bin/bash
# usage: as_plugin_author.sh BUILD SOURCE [built-in | deal-ii]
# Installs Residua, moves the installation, and takes each path of doc/plugins.md outside the checkout.
set -euo pipefail
build=$1 source=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cmake --install "$build" --prefix first >/dev/null
mv first "moved here"
export PATH="$scratch/moved here/bin:$PATH"

build_and_test() {
  echo "== $1"
  cmake -S "$1" -B "$1/build" -DCMAKE_CXX_FLAGS="-Wall -Wextra -Werror ${CXXFLAGS-}" >/dev/null
  cmake --build "$1/build" >/dev/null
  ctest --test-dir "$1/build" --output-on-failure --no-tests="${2:-error}"
}

if [[ ${3-} == built-in ]]; then
  cp -r "$source/plugins" built_in
  {
    echo 'cmake_minimum_required(VERSION 3.20)'
    echo 'project(built-in CXX)'
    echo 'find_package(Residua REQUIRED)'
    # The others need VTK or OpenCASCADE as well, or deal.II as below.
    methods=$(grep -rl residua_add_method built_in/*/ | xargs dirname)
    find built_in -name '*.cc' | grep -vE '/(vtk|cgns|exodus|deal_ii|kelly|ldg)\.cc$|/cad/' |
      grep -vF "$methods" | sed -E 's|built_in/(.*/)(.*)|residua_add_plugin(\2.plugin \1\2)|'
    # The methods as one library, since some build on others.
    echo "residua_add_plugin(methods METHOD $(find built_in -name '*.cc' | grep -F "$methods" | cut -d/ -f2-))"
    echo "target_include_directories(methods PRIVATE ${methods//built_in\//})"
    echo 'target_link_libraries(gmsh.cc.plugin PRIVATE gmsh)'
  } >built_in/CMakeLists.txt
  build_and_test built_in ignore
  exit
fi

if [[ ${3-} == deal-ii ]]; then
  for kind in mesh-generator postprocessor indicator discretization; do
    residua --new-plugin "$kind" "new-$kind" --deal-ii >/dev/null
    build_and_test "new-$kind"
    mpirun -np 2 --oversubscribe residua "new-$kind/new-$kind.prm" --quiet --output on-two
  done
  (($(wc -l <new-postprocessor/new-postprocessor.cc) <= 40))

  # The built-in ldg makes way for the same source, as a third party would build it.
  rm "moved here/lib/residua/plugins/discretization/ldg.so"
  cp -r "$source/plugins/discretizations/ldg" .
  cat >ldg/CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.20)
project(ldg CXX)
find_package(Residua REQUIRED)
residua_add_plugin(ldg ldg.cc DEAL_II)
END
  printf 'include %s\nsubsection Discretization\nset Method = ldg\nend\n' \
    "$source/parameter_files/poisson/l_shape.prm" >ldg/l_shape.prm
  echo 'errors/u/H1 0 1e-5' >ldg/l_shape.expected
  build_and_test ldg
  exit
fi

diff -r "$source/include/residua" "moved here/include/residua"
residua poisson/l_shape.prm --quiet
residua --list-examples | grep formula/gray_scott.prm

for option in $(residua --help | grep -oE -- '--[a-z][a-z-]+'); do
  grep -qF -- "${option//-/\\-}" "moved here/share/man/man1/residua.1"
done
completed=$(bash -c 'source "moved here/share/bash-completion/completions/residua"
  COMP_WORDS=(residua --describe vija) COMP_CWORD=2; _residua; echo "${COMPREPLY[@]}"')
[[ $completed == vijayasundaram ]]

for kind in $(residua --list-plugins | grep -v '^ '); do
  residua --new-plugin "$kind" "new-$kind" >/dev/null
  build_and_test "new-$kind"
done

for dimension in 1 2 3; do
  for scheme in dg runge-kutta; do
    mpirun -np 2 --oversubscribe residua new-equation/new-equation.prm --quiet --output fisher \
      --set Dimension=$dimension --set Time/Scheme=$scheme --set 'Time/End time=0.02' \
      --set Adaptivity/Tolerance=1e-2
    python3 -c 'import json; assert json.load(open("fisher/summary.json"))["errors"]["u"]["L2"] < 1e-2'
  done
done

mkdir tutorial
for block in cpp:allen_cahn.cc cmake:CMakeLists.txt prm:interface.prm expected:interface.expected; do
  sed -n "/^\`\`\`${block%:*}\$/,/^\`\`\`\$/p" "$source/doc/plugins.md" | sed '1d;$d' >"tutorial/${block#*:}"
done
build_and_test tutorial

cp -r "moved here/share/residua/plugins" examples
for example in examples/*; do
  build_and_test "$example"
done

for scheme in runge-kutta dg; do
  settings=(--quiet --set Time/Scheme="$scheme" --set 'Time/End time=0.1' --set Time/Step=0.005
    --set Mesh/Cells=12 --set 'Output/Points=0.3, 0.4; -1, 0.2')
  residua examples/shallow_water/vortex.prm --output compiled "${settings[@]}"
  residua formula/shallow_water.prm --output typed "${settings[@]}"
  python3 - <<'END'
import json
compiled, typed = (json.load(open(f"{name}/summary.json"))["points"] for name in ("compiled", "typed"))
assert max(abs(a - b) for c in ("h", "hu", "hv") for a, b in zip(compiled[c], typed[c])) < 1e-10
END
done
