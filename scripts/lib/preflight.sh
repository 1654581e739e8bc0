# What scripts/deploy checks before it spends minutes on building. Sourced after stack.sh.

# One browser that opens the console asks for 12 files at once, and the worker needs some more.
LEAST_CONCURRENCY=50
warnings=0

fine() { echo "  ok       $1"; }
warn() { printf '  warning  %s\n           %s\n' "$1" "$2"; warnings=$((warnings + 1)); }

# A new stack would fail on these only after the build.
check_name_is_free() {
  local table secret
  case $(stack_value StackStatus) in
    "" | REVIEW_IN_PROGRESS) ;;
    *_IN_PROGRESS) fail "CloudFormation is still working on $stack. Wait for it, then run this again." ;;
    *) fail "The first deployment of $stack failed. Its events in CloudFormation say why. Mend that, run \`aws cloudformation delete-stack --stack-name $stack\`, and then this again." ;;
  esac
  table=$(ask ResourceNotFoundException dynamodb describe-table --table-name "$stack-data" --query Table.TableName)
  secret=$(ask ResourceNotFoundException secretsmanager describe-secret --secret-id "$stack/PIN_PEPPER" --query Name)
  [ -z "$table$secret" ] ||
    fail "A deleted stack has left ${table:+the table $table}${table:+${secret:+ and }}${secret:+the secret $secret} behind. To bring it back, follow \"A deleted stack\" in docs/operator/recovery.md. To start afresh, choose another --stack."
}

check_account() {
  check_credentials
  check_concurrency
  [ "$(parameter EmailProvider SES)" != SES ] || { check_sender && check_email_sandbox; }
  [ "$(parameter SmsProvider SNS)" != SNS ] || check_sms_sandbox
}

# Most warnings take AWS a day to lift, and the stack can be made meanwhile.
confirm_warnings() {
  local answer
  [[ $warnings != 0 && -t 0 ]] || return 0
  read -r -p "Deploy all the same? [Y/n] " answer
  [[ $answer != [Nn]* ]] || exit 1
}

# SAM and `regulars` load credentials with libraries of their own.
check_credentials() {
  python -c 'import boto3; boto3.client("sts").get_caller_identity()' 2>/dev/null ||
    fail "The AWS CLI has credentials, but the SAM CLI cannot load them. Run: eval \"\$(aws configure export-credentials --format env)\""
  if aws configure get mfa_serial >/dev/null 2>&1 && ! aws configure export-credentials >/dev/null 2>&1; then
    fail "This profile asks for an MFA code, which \`regulars\` can use only through AWS CLI 2.9 or later. Update the AWS CLI."
  fi
  fine "The credentials work"
}

not_checked() { warn "$1 could not be checked." "The error above says why. These credentials may lack $2."; }

check_concurrency() {
  local quota
  quota=$(aws lambda get-account-settings --query AccountLimit.UnreservedConcurrentExecutions --output text) ||
    { not_checked "Lambda's quota" lambda:GetAccountSettings; return; }
  if [ "$quota" -ge $LEAST_CONCURRENCY ]; then
    fine "Lambda may run $quota functions at once"
  else
    warn "Lambda may run only $quota functions at once, so pages will fail to load. Regulars needs $LEAST_CONCURRENCY or more." \
      "Run: aws service-quotas request-service-quota-increase --service-code lambda --quota-code L-B99A9384 --desired-value 1001"
  fi
}

check_sender() {
  local address domain identity verified
  address=$(parameter EmailFrom | sed -E 's/.*<|>.*//g')
  domain=${address##*@} identity=${address##*@}
  # A verified domain covers its subdomains.
  while [[ $identity = *.* ]]; do
    verified=$(is_verified "$identity") || { not_checked "The sender" ses:GetEmailIdentity; return; }
    [ "$verified" != True ] || { fine "SES has verified $identity"; return; }
    identity=${identity#*.}
  done
  local fix="Run \`aws sesv2 create-email-identity --email-identity $domain\`, and add its three DKIM records to the domain's DNS."
  if [ "$(is_verified "$address")" = True ]; then
    warn "SES has verified $address but not its domain, so its mail fails DMARC and will often be refused." "$fix"
  else
    warn "SES has not verified $domain, so no email can be sent, and no admin can sign in." "$fix"
  fi
}

is_verified() { ask NotFoundException sesv2 get-email-identity --email-identity "$1" --query VerifiedForSendingStatus; }

check_email_sandbox() {
  case $(aws sesv2 get-account --query ProductionAccessEnabled --output text) in
    True) fine "SES may send to anyone" ;;
    False) warn "SES is in the sandbox, and sends only to addresses that it has verified." \
      "Request production access in the SES console. To sign in meanwhile, run: aws sesv2 create-email-identity --email-identity ${admin:-YOUR_ADDRESS}" ;;
    *) not_checked "SES's sandbox" ses:GetAccount ;;
  esac
}

check_sms_sandbox() {
  case $(aws sns get-sms-sandbox-account-status --query IsInSandbox --output text) in
    False) fine "SNS may text anyone" ;;
    True) warn "SNS is in the SMS sandbox, and texts only numbers that it has verified." \
      "Ask to leave it in the SNS console, under Text messaging. Ask for a higher monthly spend limit in the same request." ;;
    *) not_checked "The SMS sandbox" sns:GetSMSSandboxAccountStatus ;;
  esac
}
