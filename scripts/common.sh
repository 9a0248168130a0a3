# shellcheck shell=bash disable=SC2034,SC2154
# What the scripts share: the build, the class path and the JVM's options. They set $root first.

build=$root/target/launcher
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
read -r -a user_options <<< "${JAVA_OPTS:-}"

export OPT_OUT_TRACKING=true
jvm_options=(
  -Dai.djl.offline=true
  # 1 MB regions put the fused engine's arrays on cache lines. A small young generation keeps the
  # garbage of the JIT's first second from swelling the process.
  -XX:+UseG1GC -XX:G1HeapRegionSize=1m -XX:MaxNewSize=48m -XX:MaxRAMPercentage=60
  -Xlog:disable -Xlog:all=error:stderr
)
vector_options=(
  --add-modules jdk.incubator.vector
  # The tests run the kernels with their bounds checks on.
  -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0
)

fail() {
  echo "error: $1" >&2
  exit 1
}

class_path() {
  local jar path=$build/polgrad.jar
  for jar in "$build"/lib/*.jar; do
    [[ $1 == without-cpu-natives && $jar == */pytorch-native-cpu-* ]] || path+=:$jar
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
  [[ ! -f $build/built || -n $(find "$root/src/main" "$root/pom.xml" -newer "$build/built" -print -quit) ]]
}

build_if_stale() {
  command -v "$java" > /dev/null || fail "Java was not found. Please install Java 17 or later."
  [[ -f $root/pom.xml ]] && is_stale || return 0
  command -v mvn > /dev/null || fail "Maven was not found. Please install it; it builds Polgrad on first use."
  mkdir -p "$root/target"
  (
    if command -v flock > /dev/null; then flock 9; fi
    is_stale || exit 0
    echo "Building Polgrad..." >&2
    rm -rf "$build"
    mkdir -p "$build"
    touch "$build/started"
    mvn -B -q -f "$root/pom.xml" -Dquick -Dmaven.test.skip=true "-Dbuild.folder=$build" package \
      dependency:copy-dependencies -DincludeScope=runtime "-DoutputDirectory=$build/lib" \
      > "$build/build.log" 2>&1 < /dev/null || { cat "$build/build.log" >&2; fail "the build failed."; }
    # A short run lists the classes that later runs can map from an archive, which halves start-up.
    "$java" "${jvm_options[@]}" "${vector_options[@]}" "-XX:ArchiveClassesAtExit=$build/classes.jsa" \
      -cp "$(class_path with-cpu-natives)" org.polgrad.cli.Main train "$root/configs/lost-sales.yaml" --engine simd \
      --set training.updates=40 --set evaluation.paths=64 --out "$build/warm-up" \
      >> "$build/build.log" 2>&1 < /dev/null || rm -f "$build/classes.jsa"
    mv "$build/started" "$build/built"
  ) 9> "$root/target/launcher.lock"
}
