#!/usr/bin/env bash
# Installs the package in empty folders, from an archive and from a git URL, and uses each as a stranger would.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

try() {
  mkdir "$scratch/$1" && cd "$scratch/$1"
  echo '{"private": true, "type": "module"}' >package.json
  npm install --no-audit --no-fund --prefer-offline --loglevel=error "$2" >/dev/null
  cp "$checkout/scripts/use-package.mjs" .
  echo "Installed from $1: $(node use-package.mjs)"
}

(try git "git+file://$checkout") &
from_git=$!
status=0
(try archive "$scratch/$(cd "$checkout" && npm pack --silent --ignore-scripts --pack-destination "$scratch" | tail -n 1)") &
wait $! || status=1
wait "$from_git" || status=1
exit "$status"
