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

# Debian's package would start a public web server and enable it at boot, so its unit is masked first.
ensure_caddy() {
  has caddy && return
  if has apt-get && has systemctl; then
    if [ "$(id -u)" = 0 ]; then systemctl mask caddy.service; else sudo systemctl mask caddy.service; fi
  fi
  install_packages "Caddy 2.6 or later" --no-install-recommends caddy
}
