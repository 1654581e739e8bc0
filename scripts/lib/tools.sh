# Installs what is missing. Sourced by the scripts, from the repository's root.

# Nothing that the scripts run may reach for a real AWS account.
isolate_from_aws() {
  unset AWS_PROFILE AWS_SESSION_TOKEN
  export AWS_EC2_METADATA_DISABLED=true AWS_ACCESS_KEY_ID=local AWS_SECRET_ACCESS_KEY=local
  export AWS_REGION=us-east-1 AWS_DEFAULT_REGION=us-east-1 AWS_ENDPOINT_URL=http://127.0.0.1:1
}

has() { command -v "$1" >/dev/null 2>&1; }

# install_packages WHAT PACKAGE...: by apt where there is one; elsewhere, says what to install.
install_packages() {
  local what=$1 as_root=()
  shift
  has apt-get || { echo "Install $what, then run this again." >&2; exit 1; }
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@"
}

ensure_build_tools() {
  has cc || install_packages "a C compiler" build-essential
  has npm || install_packages "Node.js 20 or later, with npm" nodejs npm
  export PATH="$PATH:$HOME/.cargo/bin"
  if ! has cargo; then
    has rustup || install_packages "Rust 1.95 or later, from rustup" rustup
    rustup default stable
  fi
}

ensure_linters() {
  cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
  cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
}

# The SAM CLI (which ships AWS's runtime emulator), cargo-lambda, moto, an SMTP server and Google's API descriptions.
ensure_python_tools() {
  local venv=.tools/venv
  has openssl || install_packages "OpenSSL, which makes the SMTP server's certificate" openssl
  if ! cmp -s scripts/requirements.txt "$venv/requirements.txt"; then
    python3 -c 'import ensurepip' 2>/dev/null || install_packages "Python 3.10 or later" python3 python3-venv
    python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --no-compile -r scripts/requirements.txt
    cp scripts/requirements.txt "$venv/requirements.txt"
  fi
  export PATH="$PWD/$venv/bin:$PATH" SAM_CLI_TELEMETRY=0
}

# For the tests of scripts/deploy and deploy/. This AWS CLI stays off PATH, where it would hide an operator's own.
ensure_deployment_tools() {
  has systemd-analyze || install_packages "systemd, which checks the units in deploy/" --no-install-recommends systemd
  [ ! -x .tools/aws/bin/aws ] || return 0
  python3 -m venv .tools/aws
  .tools/aws/bin/pip install --quiet awscli==1.45.11
}
