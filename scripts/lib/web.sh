# The web app's share of scripts/test. Sourced from the repository root, after tools.sh.

web_check() {
  npm run --silent setup
  npm run --silent api-types -- --check || {
    echo "The web app's API types are behind docs/openapi.json. Run: npm run api-types" >&2
    return 1
  }
  npm run --silent lint
  npm run --silent typecheck
  npm run --silent test:unit
}

# Needs target/debug/regulars. CHROMIUM names a browser that is not on PATH.
web_browser_tests() {
  npm run --silent setup
  if [ -z "${CHROMIUM:-}" ] && ! command -v chromium chromium-browser google-chrome >/dev/null; then
    install_packages Chromium --no-install-recommends chromium fonts-liberation
  fi
  npm run --silent test:browser
}
