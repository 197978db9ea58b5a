#!/usr/bin/env bash
# Compiles the Java that Ghost ships, with every warning an error. Usage: lint-java.sh FOLDER, for the classes.
set -euo pipefail
cd "$(dirname "$0")/.."

maven=$(mvn --batch-mode --version | sed -n 's/^Maven home: //p')
junit=$(find ~/.m2/repository/org/{junit/platform,opentest4j,apiguardian} -name '*.jar' \
  \( -path '*/1.12.2/*' -o -not -path '*/platform/*' \) -printf '%p:')
javac -J-XX:TieredStopAtLevel=1 -Xlint:all,-path,-classfile -Werror -proc:none -cp "$junit$maven/lib/*:$maven/boot/*" -d "$1" \
  src/runners/junit/sandboxed/*.java
