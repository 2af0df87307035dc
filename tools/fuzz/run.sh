#!/usr/bin/env bash
# Fuzzes the readers with libFuzzer under the address and undefined-behaviour sanitizers. Needs clang and a build.
# Usage: tools/fuzz/run.sh [SECONDS [READER...]]      Corpora and failing inputs stay in build/fuzz.
set -euo pipefail
cd "$(dirname "$0")/../.."
root=$PWD
seconds=${1:-60}
readers=("${@:2}")
if ((${#readers[@]} == 0)); then
  readers=(maps logs case)
fi

flags=(-std=c++20 -O1 -gline-tables-only "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all
  -D_GLIBCXX_ASSERTIONS -DTOML_HEADER_ONLY=0 -Isrc -Iinclude -Ibuild/src/case)
mkdir -p build/fuzz
objects=()
for source in tools/fuzz/readers.cpp src/case/{file*,syntax_hint}.cpp src/formats/*.cpp \
  src/core/*.cpp; do
  objects+=("build/fuzz/$(basename "$source" .cpp).o")
  $(command -v ccache) clang++ "${flags[@]}" -c "$source" -o "${objects[-1]}"
done
clang++ "${flags[@]}" "${objects[@]}" build/src/{analysis/libkluft_analysis,network/libkluft_network,statistics/libkluft_statistics}.a \
  -lfmt -ltomlplusplus -lexpat -o build/fuzz/readers

fuzz=$root/build/fuzz
(cd "$fuzz" && python3 -B "$root/tests/system/fuzz_seeds.py")
# Each input becomes a file in the working directory, so that had best be in memory.
scratch=$(mktemp -d -p /dev/shm)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
for reader in "${readers[@]}"; do
  if ! KLUFT_FUZZ_READER=$reader "$fuzz/readers" "$fuzz/$reader" -max_total_time="$seconds" -max_len=4096 -timeout=10 \
    -artifact_prefix="$fuzz/$reader-" 2>"$fuzz/$reader.log"; then
    tail -n 60 "$fuzz/$reader.log"
    exit 1
  fi
  echo "$reader: $(grep DONE "$fuzz/$reader.log")"
done
