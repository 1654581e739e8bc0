#!/usr/bin/env bash
# Serves the demo, and rebuilds and restarts it whenever a source file changes. Flags go to `regulars serve`.
# Each build gets its own VITE_WATCH_BUILD, which makes open pages reload themselves (web/src/app/updates.ts).
set -euo pipefail
cd "$(dirname "$0")/../.."

sources=(Cargo.toml template.yaml package.json cli functions shared web)
last_build=$(mktemp)
server=

stop_server() {
  [ -n "$server" ] || return 0
  kill "$server" 2>/dev/null || true
  wait "$server" 2>/dev/null || true
}

changed() {
  [ -n "$(find "${sources[@]}" -name dist -prune -o -newer "$last_build" -print -quit)" ]
}

trap 'stop_server; rm -f "$last_build"' EXIT
trap 'exit 130' INT TERM

while true; do
  touch "$last_build"
  if VITE_WATCH_BUILD=$(date +%s) cargo build --workspace --bin regulars; then
    stop_server
    "${CARGO_TARGET_DIR:-target}/debug/regulars" serve --demo "$@" &
    server=$!
  else
    echo "The build failed. Waiting for the next change." >&2
  fi
  until changed; do sleep 0.5; done
done
