# The web app's share of scripts/test. Sourced from the repository root, after tools.sh.

web_check() {
  npm run --silent api-types -- --check || {
    echo "The web app's API types are behind docs/openapi.json. Run: npm run api-types" >&2
    return 1
  }
  npm run --silent lint
  npm run --silent typecheck
  npm run --silent test:unit
}

# CHROMIUM names a browser that is not on PATH.
ensure_chromium() {
  if [ -z "${CHROMIUM:-}" ] && ! command -v chromium chromium-browser google-chrome >/dev/null; then
    install_packages Chromium --no-install-recommends chromium fonts-liberation
  fi
}
