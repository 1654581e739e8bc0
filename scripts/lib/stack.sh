# Reading and changing the stack named $stack. $parameters holds the Name=value pairs of the command line.

fail() { echo "$1" >&2; exit 1; }

# ask ABSENT ARGUMENT...: the AWS CLI's answer as text, or nothing if its error says ABSENT.
ask() {
  local absent=$1 errors said
  shift
  errors=$(mktemp)
  if aws "$@" --output text 2>"$errors"; then rm "$errors"; return; fi
  said=$(cat "$errors" && rm "$errors")
  [[ $said = *"$absent"* ]] || { echo "$said" >&2; return 1; }
}

read_stack() {
  local pairs="[[['StackStatus', StackStatus]], Outputs[].[OutputKey, OutputValue], Parameters[].[ParameterKey, ParameterValue]]"
  stack_values=$(ask "does not exist" cloudformation describe-stacks --stack-name "$stack" --query "Stacks[0].$pairs[]")
}

# Prints an output or a parameter of the stack, or nothing.
stack_value() { awk -F '\t' -v name="$1" '$1 == name { print $2; exit }' <<<"$stack_values"; }

# parameter NAME [DEFAULT]: the value that the stack is about to have.
parameter() {
  local pair value
  value=$(stack_value "$1")
  for pair in ${parameters[@]+"${parameters[@]}"}; do
    [ "${pair%%=*}" != "$1" ] || value=${pair#*=}
  done
  echo "${value:-${2-}}"
}

# SAM passes over a name that it does not know.
check_parameter_names() {
  local pair known
  known=$(sed -nE '/^Parameters:/,/^[A-Z]/s/^  ([A-Za-z0-9]+):.*/\1/p' template.yaml)
  for pair in ${parameters[@]+"${parameters[@]}"}; do
    grep -qxF "${pair%%=*}" <<<"$known" || fail "template.yaml has no parameter called ${pair%%=*}. It has: $(echo $known)"
  done
}

# deploy_build [Name=value ...]
deploy_build() {
  local pair value overrides=()
  for pair in "${parameters[@]}" "$@"; do
    value=${pair#*=}
    overrides+=("${pair%%=*}=\"${value//\"/\\\"}\"")
  done
  sam deploy --stack-name "$stack" --resolve-s3 --capabilities CAPABILITY_IAM --no-confirm-changeset \
    --no-fail-on-empty-changeset --parameter-overrides "${overrides[@]}"
}

update_parameters() {
  local names list
  names=$(aws cloudformation describe-stacks --stack-name "$stack" --query 'Stacks[0].Parameters[].ParameterKey' --output json)
  list=$(node -e '
    const [names, ...pairs] = process.argv.slice(1);
    const list = new Map(JSON.parse(names).map((name) => [name, { UsePreviousValue: true }]));
    for (const pair of pairs) list.set(pair.split("=")[0], { ParameterValue: pair.slice(pair.indexOf("=") + 1) });
    console.log(JSON.stringify([...list].map(([ParameterKey, value]) => ({ ParameterKey, ...value }))));
  ' "$names" "${parameters[@]}")
  aws cloudformation update-stack --stack-name "$stack" --use-previous-template --parameters "$list" \
    --capabilities CAPABILITY_IAM CAPABILITY_AUTO_EXPAND >/dev/null
  aws cloudformation wait stack-update-complete --stack-name "$stack"
}

# Runs the packaged command if this machine can, and else builds one.
regulars() (
  local archive=dist/$architecture/regulars-linux-$architecture.tar.gz folder credentials
  # The AWS CLI can ask for an MFA code, which the SDK cannot.
  if credentials=$(aws configure export-credentials --format env 2>/dev/null); then eval "$credentials"; fi
  folder=$(mktemp -d)
  trap 'rm -rf "$folder"' EXIT
  if [ -f "$archive" ] && tar -xzf "$archive" -C "$folder" && "$folder/regulars/regulars" --version >/dev/null 2>&1; then
    "$folder/regulars/regulars" "$@"
  else
    cargo run --quiet --locked --package regulars -- "$@"
  fi
)

# With the settings of the function that sends codes. They name secrets, and hold none.
doctor() {
  local function variables name value settings=()
  function=$(aws cloudformation describe-stack-resource --stack-name "$stack" --logical-resource-id RequestOtpFunction \
    --query StackResourceDetail.PhysicalResourceId --output text) || return
  variables=$(aws lambda get-function-configuration --function-name "$function" --query Environment.Variables --output json) || return
  while IFS== read -r -d '' name value; do
    [[ -z $value || $name = AWS_* ]] || settings+=(--set "$name=$value")
  done < <(node -e 'for (const pair of Object.entries(JSON.parse(process.argv[1]))) process.stdout.write(`${pair.join("=")}\0`)' "$variables")
  regulars doctor "${settings[@]}"
}
