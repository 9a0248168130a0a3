# shellcheck shell=bash disable=SC2034,SC2154
# What the scripts share: the build, the class path and the JVM's options. They set $root first.

# A release archive comes built.
build=$root
[[ -f $root/pom.xml ]] && build=$root/target/launcher
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
read -r -a user_options <<< "${JAVA_OPTS:-}"

# DJL obeys a PYTORCH_VERSION that PyTorch's images set for themselves. CUDA numbers the cards as
# nvidia-smi does only when told to.
export OPT_OUT_TRACKING=true PYTORCH_VERSION=2.7.1 CUDA_DEVICE_ORDER=${CUDA_DEVICE_ORDER:-PCI_BUS_ID}
jvm_options=("@$root/scripts/jvm.options")

# Asking Java costs a start of the JVM, so its release file is read where there is one. A stub has
# none, and may stand for another Java in each folder.
has_vectors() {
  local release facts=
  release=$(dirname "$(readlink -f "$(command -v "$java")" 2> /dev/null)")/../release
  [[ -f $release ]] && facts=$(< "$release")
  if [[ $facts == *MODULES=* ]]; then
    [[ $facts == *jdk.incubator.vector* ]]
  else
    "$java" --describe-module jdk.incubator.vector > /dev/null 2>&1
  fi
}
# Bash 3 takes an empty array for an unset one, so it holds an option that changes nothing.
vector_options=(-XX:CompileCommand=quiet)
has_vectors && vector_options=(--add-modules=jdk.incubator.vector)

# DJL wants the folder lib of a user's own libtorch, and cannot tell its flavour.
if [[ -n ${PYTORCH_LIBRARY_PATH:-} ]]; then
  compgen -G "$PYTORCH_LIBRARY_PATH/lib/libtorch.*" > /dev/null && PYTORCH_LIBRARY_PATH+=/lib
  flavour=cpu
  [[ -f $PYTORCH_LIBRARY_PATH/libtorch_cuda.so ]] && flavour=cu128
  export PYTORCH_LIBRARY_PATH PYTORCH_FLAVOR=${PYTORCH_FLAVOR:-$flavour}
fi

fail() {
  echo "error: $1" >&2
  exit 1
}

class_path() {
  local jar path=$build/polgrad.jar
  for jar in "$build"/lib/*.jar; do
    path+=:$jar
  done
  printf '%s' "$path"
}

# The JVM has no flag to leave out this line.
drop_incubator_notice() {
  trap '' INT TERM
  local line
  while IFS= read -r line; do
    [[ $line == 'WARNING: Using incubator modules'* ]] && break
    printf '%s\n' "$line" >&2
  done
  exec cat >&2
}

is_stale() {
  [[ ! -f $1/built || -n $(find "$root/src/main" "$root/pom.xml" -newer "$1/built" -print -quit) ]]
}

# Takes a folder, what to say, and a function that fills the folder.
make_if_stale() {
  [[ -f $root/pom.xml ]] && is_stale "$1" || return 0
  command -v mvn > /dev/null || fail "Maven was not found. Please install it; it builds Polgrad on first use."
  mkdir -p "$root/target"
  (
    if command -v flock > /dev/null; then flock 9; fi
    is_stale "$1" || exit 0
    echo "$2" >&2
    rm -rf "$1"
    mkdir -p "$1"
    touch "$1/started"
    "$3" "$1" > "$1/build.log" 2>&1 < /dev/null || { cat "$1/build.log" >&2; fail "the build failed."; }
    mv "$1/started" "$1/built"
  ) 9> "$root/target/launcher.lock"
}

package() {
  mvn -B -q -f "$root/pom.xml" -Dquick -Dlauncher -Dmaven.test.skip=true "-Dbuild.folder=$1" package \
    dependency:copy-dependencies "${@:2}"
}

make_launcher() {
  package "$1" -DincludeScope=runtime "-DoutputDirectory=$1/lib" || return
  # A short run lists the classes that later runs can map from an archive, which halves start-up.
  "$java" "${jvm_options[@]}" "${vector_options[@]}" "-XX:ArchiveClassesAtExit=$1/classes.jsa" \
    -cp "$(class_path)" org.polgrad.cli.Main train "$root/configs/fixed-cost.yaml" --engine simd \
    --set training.updates=40 --set evaluation.paths=64 --out "$1/warm-up" || rm -f "$1/classes.jsa"
}

build_if_stale() {
  command -v "$java" > /dev/null || fail "Java was not found. Please install Java 17 or later."
  make_if_stale "$build" "Building Polgrad..." make_launcher
}

# Spark's jars, laid out as its own scripts expect them, beside a jar that has our Spark class too.
make_spark() {
  package "$1" -Pspark -DincludeScope=compile "-DoutputDirectory=$1/jars" \
    -DexcludeGroupIds=ai.djl,org.tribuo,org.dhatim,info.picocli,de.siegmar,me.tongfei && touch "$1/RELEASE"
}

# Sets spark_home, spark_jar (our own, for Spark) and spark_libraries (what that needs, with commas).
find_spark() {
  spark_home=${SPARK_HOME:-$root/target/spark}
  spark_jar=$build/polgrad.jar
  if [[ -f $root/pom.xml ]]; then
    make_if_stale "$root/target/spark" "Fetching Spark..." make_spark
    spark_jar=$root/target/spark/polgrad.jar
  fi
  [[ -d $spark_home/jars ]] || fail "Spark was not found. Please set SPARK_HOME to a Spark 4 installation."
  local jar
  spark_libraries=
  for jar in "$build"/lib/*.jar; do
    [[ $jar == */slf4j-* ]] || spark_libraries+=${spark_libraries:+,}file:${jar// /%20}
  done
}

spark_options=(
  --add-opens=java.base/{java.{lang,lang.invoke,lang.reflect,io,net,nio,util,util.concurrent},sun.nio.ch}"=ALL-UNNAMED"
)
