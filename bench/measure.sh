# What bench/peers and bench/hostile share. They source it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

fail() {
  echo "bench/$(basename "$0"): $1" >&2
  exit 2
}

maven() {
  mvn --batch-mode --quiet "$@" </dev/null >&2
}

build() {
  gnu_time=$(type -P gtime || type -P time) && "$gnu_time" --version >/dev/null 2>&1 \
    || fail "GNU time is needed to measure memory (the package 'time' or 'gnu-time')"
  "$root/moat" --version >&2
  (cd "$root" && maven -Dquick -Dmaven.test.skip -pl bench -am package)
}

# Runs a command, and appends its wall, user and system seconds and peak kilobytes to a file.
measure() {
  "$gnu_time" --quiet --append --output "$1" --format '%e %U %S %M' "${@:2}"
}

# Runs a class of this module, with the compiler and collector that the launcher picks.
program=("$java" -Xmx2g -XX:+UseParallelGC -XX:TieredStopAtLevel=1
  -cp "$root/bench/target/classes:$root/target/dist/lib/*")
