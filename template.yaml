AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Regulars - sign-in, stamp cards and a customer portal for small businesses

Parameters:
  Architecture:
    Type: String
    Default: x86_64
    AllowedValues: [x86_64, arm64]
    Description: arm64 costs a fifth less for the same running time.
  Domains:
    Type: CommaDelimitedList
    Default: ""
    Description: The installation's own domains, and any vendors' that you connect by hand, comma-separated. They need CertificateArn.
  CertificateArn:
    Type: String
    Default: ""
    AllowedPattern: ^(arn:aws:acm:us-east-1:.+)?$
    Description: An ACM certificate in us-east-1 that covers every one of Domains.
  VendorCertificates:
    Type: String
    Default: managed
    AllowedValues: [managed, manual]
    Description: managed gives each vendor's domain a certificate of its own. With manual, you add each to Domains.
  WebACLId:
    Type: String
    Default: ""
    AllowedPattern: "^$|^arn:[^:]+:wafv2:us-east-1:[0-9]{12}:global/webacl/.+$"
    ConstraintDescription: must be the ARN of a web ACL whose scope is CloudFront
    Description: The ARN of an AWS WAF web ACL for the distribution. One attached by hand is lost at an update.
  AlarmEmail:
    Type: String
    Default: ""
    Description: Subscribed to the alarm topic, once it confirms.
  Monitoring:
    Type: String
    Default: full
    AllowedValues: [full, essential]
    Description: essential costs less than half. It has no dashboard, and no alarm on the share of codes that are entered.
  Paused:
    Type: String
    Default: "false"
    AllowedValues: ["true", "false"]
    Description: Stops every function, so that nothing writes during a restore or a recovery.
  SmsSpendAlarmDollars:
    Type: Number
    Default: 40
    MinValue: 0
    Description: The month's spending on SMS that raises an alarm. Set it to four fifths of SNS's spend limit.
  RequestsPerSecond:
    Type: Number
    Default: 500
    MinValue: 1
    Description: The gateway's throttle on each route, which bounds what a flood can cost.
  JobLists:
    Type: Number
    Default: 4
    MinValue: 4
    MaxValue: 256
    Description: How many partitions each job queue uses. Allow one for every 200 jobs a second at the peak.
  WorkersPerQueue:
    Type: Number
    Default: 2
    MinValue: 2
    MaxValue: 100
    Description: How many invocations may serve each of the three slower job queues at once.
  TrustedRoots:
    Type: String
    Default: amazon
    AllowedValues: [amazon, system]
    Description: Whose certificates the functions accept from AWS's endpoints. system slows each cold start.
  LogRetentionDays:
    Type: Number
    Default: 30
    AllowedValues: [1, 3, 5, 7, 14, 30, 60, 90, 180, 365]
  LogLevel:
    Type: String
    Default: info
    AllowedValues: [warn, info, debug]
  DeployedAt:
    Type: String
    Default: ""
    Description: Any new value restarts every function, so that each reads its secrets again.
  PublicUrl:
    Type: String
    Default: ""
    AllowedPattern: ^(https://[a-z0-9.-]+/?)?$
    Description: The installation's address, such as https://cards.example.com. Without it, messages carry no links.
  EmailFrom:
    Type: String
    Description: The address that email comes from. With SES, it or its domain must be verified.
  PlatformName:
    Type: String
    Default: Regulars
    MaxLength: 60
    Description: What owners and platform admins know the installation as.
  SignUpAlertWebhookUrl:
    Type: String
    Default: ""
    NoEcho: true
    AllowedPattern: ^(https://.+)?$
    Description: A Slack-compatible webhook that hears of sign-ups from disposable email domains.
  CooldownMinutesDefault:
    Type: Number
    Default: 30
    MinValue: 0
    Description: The shortest time between two stamps for one member. A vendor may lengthen it.
  CorsAllowedOrigin:
    Type: String
    Default: ""
    Description: Comma-separated origins whose pages may call the API for any vendor.
  DailyPhoneMessageBudget:
    Type: Number
    Default: 5000
    MinValue: 0
    Description: SMS and WhatsApp messages a day, for all vendors together.
  DailyEmailBudget:
    Type: Number
    Default: 50000
    MinValue: 0
    Description: Emails a day, for all vendors together.

  # Owners' sign-in with Google and Microsoft. docs/operator/owner-sign-in.md has the steps; a blank id turns one off.
  GoogleClientId: { Type: String, Default: "" }
  GoogleClientSecretArn: { Type: String, Default: "", AllowedPattern: "^(arn:[^*]+:secret:[^*]+)?$" }
  MicrosoftClientId: { Type: String, Default: "" }
  MicrosoftClientSecretArn: { Type: String, Default: "", AllowedPattern: "^(arn:[^*]+:secret:[^*]+)?$" }
  MicrosoftIssuer: { Type: String, Default: "", AllowedPattern: "^(https://.+)?$" }

  # Message providers. docs/operator/messaging.md explains each; a blank takes the default given there.
  SmsProvider: { Type: String, Default: SNS, AllowedValues: [SNS, TWILIO] }
  SnsSenderId: { Type: String, Default: "" }
  SnsOriginationNumber: { Type: String, Default: "" }
  SnsMaxPrice: { Type: String, Default: "" }
  EmailProvider: { Type: String, Default: SES, AllowedValues: [SES, SMTP] }
  SmtpHost: { Type: String, Default: "" }
  SmtpPort: { Type: String, Default: "" }
  SmtpTls: { Type: String, Default: "", AllowedValues: ["", STARTTLS, IMPLICIT, NONE] }
  SmtpUsername: { Type: String, Default: "" }
  WhatsappProvider: { Type: String, Default: "", AllowedValues: ["", META_CLOUD, TWILIO] }
  WhatsappApiBaseUrl: { Type: String, Default: "" }
  WhatsappPhoneNumberId: { Type: String, Default: "" }
  WhatsappTemplateName: { Type: String, Default: "" }
  WhatsappTemplateLanguages: { Type: String, Default: "" }
  TwilioAccountSid: { Type: String, Default: "" }
  TwilioSmsFrom: { Type: String, Default: "" }
  TwilioWhatsappFrom: { Type: String, Default: "" }
  TwilioContentSids: { Type: String, Default: "" }
  SendTimeoutMs: { Type: String, Default: "" }
  # Their secrets are given only as the full ARNs of plain-text secrets in Secrets Manager.
  SmtpPasswordArn: { Type: String, Default: "", AllowedPattern: "^(arn:[^*]+:secret:[^*]+)?$" }
  TwilioAuthTokenArn: { Type: String, Default: "", AllowedPattern: "^(arn:[^*]+:secret:[^*]+)?$" }
  WhatsappApiTokenArn: { Type: String, Default: "", AllowedPattern: "^(arn:[^*]+:secret:[^*]+)?$" }
  WhatsappAppSecretArn: { Type: String, Default: "", AllowedPattern: "^(arn:[^*]+:secret:[^*]+)?$" }
  WhatsappVerifyTokenArn: { Type: String, Default: "", AllowedPattern: "^(arn:[^*]+:secret:[^*]+)?$" }

  # Wallet passes. Each wallet needs both of its parameters; docs/operator/wallets.md explains them.
  ApplePassTypeId: { Type: String, Default: "", AllowedPattern: "^(pass[.].+)?$" }
  ApplePassCertificateArn: { Type: String, Default: "", AllowedPattern: "^(arn:[^*]+:secret:[^*]+)?$" }
  GoogleWalletIssuerId: { Type: String, Default: "", AllowedPattern: "^[0-9]*$" }
  GoogleWalletServiceAccountArn: { Type: String, Default: "", AllowedPattern: "^(arn:[^*]+:secret:[^*]+)?$" }

Conditions:
  HasDomains: !Not [!Equals [!Ref CertificateArn, ""]]
  ManagesCertificates: !Equals [!Ref VendorCertificates, managed]
  UsesSes: !Equals [!Ref EmailProvider, SES]
  UsesSns: !Equals [!Ref SmsProvider, SNS]
  HasPublicUrl: !Not [!Equals [!Ref PublicUrl, ""]]
  HasWebAcl: !Not [!Equals [!Ref WebACLId, ""]]
  MonitorsFully: !Equals [!Ref Monitoring, full]
  MonitorsEssentials: !Equals [!Ref Monitoring, essential]
  IsPaused: !Equals [!Ref Paused, "true"]
  HasAlarmEmail: !Not [!Equals [!Ref AlarmEmail, ""]]
  HasGoogleSecret: !Not [!Equals [!Ref GoogleClientSecretArn, ""]]
  HasMicrosoftSecret: !Not [!Equals [!Ref MicrosoftClientSecretArn, ""]]
  HasSmtpPassword: !Not [!Equals [!Ref SmtpPasswordArn, ""]]
  HasTwilioAuthToken: !Not [!Equals [!Ref TwilioAuthTokenArn, ""]]
  HasWhatsappApiToken: !Not [!Equals [!Ref WhatsappApiTokenArn, ""]]
  HasTwilioWhatsappToken: !And [!Condition HasWhatsappApiToken, !Equals [!Ref WhatsappProvider, TWILIO]]
  HasWhatsappAppSecret: !Not [!Equals [!Ref WhatsappAppSecretArn, ""]]
  HasWhatsappVerifyToken: !Not [!Equals [!Ref WhatsappVerifyTokenArn, ""]]
  HasApplePassCertificate: !Not [!Equals [!Ref ApplePassCertificateArn, ""]]
  HasGoogleWalletServiceAccount: !Not [!Equals [!Ref GoogleWalletServiceAccountArn, ""]]

Globals:
  Function:
    # One CodeUri for all, so that the functions share one build of their dependencies.
    CodeUri: .
    Handler: bootstrap
    Runtime: provided.al2023
    Architectures: [!Ref Architecture]
    LoggingConfig: { LogGroup: !Ref Logs }
    MemorySize: 256
    Timeout: 28
    ReservedConcurrentExecutions: !If [IsPaused, 0, !Ref AWS::NoValue]
    Environment:
      Variables:
        # Left empty here. `sam local` can set only variables that the template names.
        DYNAMODB_ENDPOINT: ""
        SERVICES_ENDPOINT: ""
        JWT_SECRET: ""
        TOKEN_SIGNING_SECRET: ""
        OTP_PEPPER: ""
        PIN_PEPPER: ""
        ORIGIN_SECRET: ""
        SMTP_CA_FILE: ""
        TWILIO_API_BASE_URL: ""

        WEBHOOKS_ALLOW_LOOPBACK: "false"
        # Only the worker is given the address.
        SIGN_UP_ALERT_WEBHOOK_URL: ""
        TABLE_PREFIX: !Ref AWS::StackName
        ORIGIN_SECRET_ARN: !Ref OriginSecret
        METRICS_NAMESPACE: !Sub Regulars/${AWS::StackName}
        MONITORING: !Ref Monitoring
        LOG_LEVEL: !Ref LogLevel
        JOB_LISTS: !Ref JobLists
        TRUSTED_ROOTS: !Ref TrustedRoots
        DEPLOYED_AT: !Ref DeployedAt
        PUBLIC_URL: !Ref PublicUrl
        VENDOR_DOMAIN_TARGET: !If [ManagesCertificates, !GetAtt VendorConnections.RoutingEndpoint, ""]
        PLATFORM_NAME: !Ref PlatformName
        COOLDOWN_MINUTES_DEFAULT: !Ref CooldownMinutesDefault
        CORS_ALLOWED_ORIGIN: !Ref CorsAllowedOrigin
        DAILY_PHONE_MESSAGE_BUDGET: !Ref DailyPhoneMessageBudget
        DAILY_EMAIL_BUDGET: !Ref DailyEmailBudget
        # Only the functions that send, or that take callbacks, may read the secrets named here.
        SMS_PROVIDER: !Ref SmsProvider
        SNS_SENDER_ID: !Ref SnsSenderId
        SNS_ORIGINATION_NUMBER: !Ref SnsOriginationNumber
        SNS_MAX_PRICE: !Ref SnsMaxPrice
        EMAIL_PROVIDER: !Ref EmailProvider
        SES_CONFIGURATION_SET: !If [UsesSes, !Ref EmailConfiguration, ""]
        SMTP_HOST: !Ref SmtpHost
        SMTP_PORT: !Ref SmtpPort
        SMTP_TLS: !Ref SmtpTls
        SMTP_USERNAME: !Ref SmtpUsername
        WHATSAPP_PROVIDER: !Ref WhatsappProvider
        WHATSAPP_API_BASE_URL: !Ref WhatsappApiBaseUrl
        WHATSAPP_PHONE_NUMBER_ID: !Ref WhatsappPhoneNumberId
        WHATSAPP_TEMPLATE_NAME: !Ref WhatsappTemplateName
        WHATSAPP_TEMPLATE_LANGUAGES: !Ref WhatsappTemplateLanguages
        TWILIO_ACCOUNT_SID: !Ref TwilioAccountSid
        TWILIO_SMS_FROM: !Ref TwilioSmsFrom
        TWILIO_WHATSAPP_FROM: !Ref TwilioWhatsappFrom
        TWILIO_CONTENT_SIDS: !Ref TwilioContentSids
        SEND_TIMEOUT_MS: !Ref SendTimeoutMs
        SMTP_PASSWORD_ARN: !Ref SmtpPasswordArn
        TWILIO_AUTH_TOKEN_ARN: !Ref TwilioAuthTokenArn
        WHATSAPP_API_TOKEN_ARN: !Ref WhatsappApiTokenArn
        WHATSAPP_APP_SECRET_ARN: !Ref WhatsappAppSecretArn
        WHATSAPP_VERIFY_TOKEN_ARN: !Ref WhatsappVerifyTokenArn
        # Only passes and the worker may read these two secrets.
        APPLE_PASS_TYPE_ID: !Ref ApplePassTypeId
        APPLE_PASS_CERTIFICATE_ARN: !Ref ApplePassCertificateArn
        GOOGLE_WALLET_ISSUER_ID: !Ref GoogleWalletIssuerId
        GOOGLE_WALLET_SERVICE_ACCOUNT_ARN: !Ref GoogleWalletServiceAccountArn

Resources:
  # Routes take ANY method, so that the function gives the 405 and answers CORS preflights.
  HttpApi:
    Type: AWS::Serverless::HttpApi
    Properties:
      DefaultRouteSettings:
        ThrottlingRateLimit: !Ref RequestsPerSecond
        ThrottlingBurstLimit: !Ref RequestsPerSecond

  # The edge. Functions answer only requests that carry its secret header.

  OriginSecret:
    Type: AWS::SecretsManager::Secret
    Properties:
      Name: !Sub ${AWS::StackName}/ORIGIN_SECRET
      Description: Shows that a request came through the distribution
      GenerateSecretString: { PasswordLength: 48, ExcludePunctuation: true }

  BehindEdgePolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: secretsmanager:GetSecretValue
            Resource: !Ref OriginSecret
          # This action takes no resource. Each secret in a batch still needs GetSecretValue.
          - Effect: Allow
            Action: secretsmanager:BatchGetSecretValue
            Resource: "*"

  # The origin sees only CloudFront's address and its own host name. Both headers are always overwritten.
  ViewerHeaders:
    Type: AWS::CloudFront::Function
    Properties:
      Name: !Sub ${AWS::StackName}-${AWS::Region}-viewer
      AutoPublish: true
      FunctionConfig: { Comment: Passes on the viewer's host and address, Runtime: cloudfront-js-2.0 }
      FunctionCode: |
        function handler(event) {
          var headers = event.request.headers;
          headers['x-regulars-viewer-host'] = { value: headers.host ? headers.host.value : '' };
          headers['x-regulars-viewer-ip'] = { value: event.viewer.ip };
          return event.request;
        }

  # Keeps a reply only as long as its Cache-Control says. The host is in the key, since it can name the vendor.
  CacheAsTold:
    Type: AWS::CloudFront::CachePolicy
    Properties:
      CachePolicyConfig:
        Name: !Sub ${AWS::StackName}-${AWS::Region}-as-told
        MinTTL: 0
        DefaultTTL: 0
        MaxTTL: 31536000
        ParametersInCacheKeyAndForwardedToOrigin:
          EnableAcceptEncodingGzip: true
          HeadersConfig: { HeaderBehavior: whitelist, Headers: [x-regulars-viewer-host] }
          QueryStringsConfig: { QueryStringBehavior: all }
          CookiesConfig: { CookieBehavior: none }

  # Not for subdomains: those of a vendor's domain are not ours to decide for.
  StrictTransport:
    Type: AWS::CloudFront::ResponseHeadersPolicy
    Properties:
      ResponseHeadersPolicyConfig:
        Name: !Sub ${AWS::StackName}-${AWS::Region}-hsts
        SecurityHeadersConfig:
          StrictTransportSecurity: { AccessControlMaxAgeSec: 31536000, Override: true }

  Distribution:
    Type: AWS::CloudFront::Distribution
    Properties:
      DistributionConfig:
        Enabled: true
        Comment: !Ref AWS::StackName
        HttpVersion: http2and3
        IPV6Enabled: true
        WebACLId: !If [HasWebAcl, !Ref WebACLId, !Ref AWS::NoValue]
        Aliases: !If [HasDomains, !Ref Domains, !Ref AWS::NoValue]
        ViewerCertificate: !If
          - HasDomains
          - { AcmCertificateArn: !Ref CertificateArn, SslSupportMethod: sni-only, MinimumProtocolVersion: TLSv1.2_2021 }
          - { CloudFrontDefaultCertificate: true }
        Origins:
          - Id: api
            DomainName: !Sub ${HttpApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}
            CustomOriginConfig: { OriginProtocolPolicy: https-only, OriginSSLProtocols: [TLSv1.2] }
            OriginCustomHeaders:
              - HeaderName: x-regulars-origin-secret
                HeaderValue: !Sub "{{resolve:secretsmanager:${OriginSecret}}}"
        # b689b0a8... is AWS's AllViewerExceptHostHeader, and 4135ea2d... its CachingDisabled.
        DefaultCacheBehavior:
          TargetOriginId: api
          ViewerProtocolPolicy: redirect-to-https
          CachePolicyId: !Ref CacheAsTold
          OriginRequestPolicyId: b689b0a8-53d0-40ab-baf2-68738e2966ac
          ResponseHeadersPolicyId: !Ref StrictTransport
          FunctionAssociations: [{ EventType: viewer-request, FunctionARN: !GetAtt ViewerHeaders.FunctionARN }]
        CacheBehaviors:
          - PathPattern: /api/v1/vendors/*/images/*
            TargetOriginId: api
            ViewerProtocolPolicy: https-only
            CachePolicyId: !Ref CacheAsTold
            OriginRequestPolicyId: b689b0a8-53d0-40ab-baf2-68738e2966ac
            ResponseHeadersPolicyId: !Ref StrictTransport
            FunctionAssociations: [{ EventType: viewer-request, FunctionARN: !GetAtt ViewerHeaders.FunctionARN }]
          - PathPattern: /api/*
            TargetOriginId: api
            ViewerProtocolPolicy: https-only
            AllowedMethods: [GET, HEAD, OPTIONS, PUT, PATCH, POST, DELETE]
            CachePolicyId: 4135ea2d-6df8-44a3-9df3-4b5a84be39ad
            OriginRequestPolicyId: b689b0a8-53d0-40ab-baf2-68738e2966ac
            ResponseHeadersPolicyId: !Ref StrictTransport
            FunctionAssociations: [{ EventType: viewer-request, FunctionARN: !GetAtt ViewerHeaders.FunctionARN }]
        # CloudFront would otherwise repeat these failures for 10 seconds. Their bodies pass unchanged.
        CustomErrorResponses:
          - { ErrorCode: 400, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 403, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 404, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 405, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 500, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 502, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 503, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 504, ErrorCachingMinTTL: 0 }

  # Vendors' domains. The worker makes each one a tenant of this distribution, with a certificate of its own.

  VendorConnections:
    Type: AWS::CloudFront::ConnectionGroup
    Condition: ManagesCertificates
    Properties:
      Name: !Sub ${AWS::StackName}-${AWS::Region}-vendors
      Enabled: true
      Ipv6Enabled: true

  # It behaves as Distribution does. A multi-tenant one takes no aliases, and leaves IPv6 to the connection group.
  VendorDistribution:
    Type: AWS::CloudFront::Distribution
    Condition: ManagesCertificates
    Properties:
      DistributionConfig:
        ConnectionMode: tenant-only
        Enabled: true
        Comment: !Sub ${AWS::StackName}, for vendors' domains
        HttpVersion: http2and3
        WebACLId: !If [HasWebAcl, !Ref WebACLId, !Ref AWS::NoValue]
        Origins:
          - Id: api
            DomainName: !Sub ${HttpApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}
            CustomOriginConfig: { OriginProtocolPolicy: https-only, OriginSSLProtocols: [TLSv1.2] }
            OriginCustomHeaders:
              - HeaderName: x-regulars-origin-secret
                HeaderValue: !Sub "{{resolve:secretsmanager:${OriginSecret}}}"
        DefaultCacheBehavior:
          TargetOriginId: api
          ViewerProtocolPolicy: redirect-to-https
          CachePolicyId: !Ref CacheAsTold
          OriginRequestPolicyId: b689b0a8-53d0-40ab-baf2-68738e2966ac
          ResponseHeadersPolicyId: !Ref StrictTransport
          FunctionAssociations: [{ EventType: viewer-request, FunctionARN: !GetAtt ViewerHeaders.FunctionARN }]
        CacheBehaviors:
          - PathPattern: /api/v1/vendors/*/images/*
            TargetOriginId: api
            ViewerProtocolPolicy: https-only
            CachePolicyId: !Ref CacheAsTold
            OriginRequestPolicyId: b689b0a8-53d0-40ab-baf2-68738e2966ac
            ResponseHeadersPolicyId: !Ref StrictTransport
            FunctionAssociations: [{ EventType: viewer-request, FunctionARN: !GetAtt ViewerHeaders.FunctionARN }]
          - PathPattern: /api/*
            TargetOriginId: api
            ViewerProtocolPolicy: https-only
            AllowedMethods: [GET, HEAD, OPTIONS, PUT, PATCH, POST, DELETE]
            CachePolicyId: 4135ea2d-6df8-44a3-9df3-4b5a84be39ad
            OriginRequestPolicyId: b689b0a8-53d0-40ab-baf2-68738e2966ac
            ResponseHeadersPolicyId: !Ref StrictTransport
            FunctionAssociations: [{ EventType: viewer-request, FunctionARN: !GetAtt ViewerHeaders.FunctionARN }]
        CustomErrorResponses:
          - { ErrorCode: 400, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 403, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 404, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 405, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 500, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 502, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 503, ErrorCachingMinTTL: 0 }
          - { ErrorCode: 504, ErrorCachingMinTTL: 0 }

  # Tables. The local host creates its own from these definitions.

  DataTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      TableName: !Sub ${AWS::StackName}-data
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - { AttributeName: pk, AttributeType: S }
        - { AttributeName: sk, AttributeType: S }
        - { AttributeName: gsi1pk, AttributeType: S }
        - { AttributeName: gsi1sk, AttributeType: S }
        - { AttributeName: gsi2pk, AttributeType: S }
        - { AttributeName: gsi2sk, AttributeType: S }
      KeySchema: [{ AttributeName: pk, KeyType: HASH }, { AttributeName: sk, KeyType: RANGE }]
      GlobalSecondaryIndexes:
        - IndexName: gsi1
          KeySchema: [{ AttributeName: gsi1pk, KeyType: HASH }, { AttributeName: gsi1sk, KeyType: RANGE }]
          Projection: { ProjectionType: KEYS_ONLY }
        - IndexName: gsi2
          KeySchema: [{ AttributeName: gsi2pk, KeyType: HASH }, { AttributeName: gsi2sk, KeyType: RANGE }]
          Projection: { ProjectionType: KEYS_ONLY }
      TimeToLiveSpecification: { AttributeName: ttl, Enabled: true }
      PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true }

  OtpsTable:
    Type: AWS::DynamoDB::Table
    Properties:
      TableName: !Sub ${AWS::StackName}-otps
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - { AttributeName: pk, AttributeType: S }
        - { AttributeName: sk, AttributeType: S }
      KeySchema: [{ AttributeName: pk, KeyType: HASH }, { AttributeName: sk, KeyType: RANGE }]
      TimeToLiveSpecification: { AttributeName: ttl, Enabled: true }

  SessionsTable:
    Type: AWS::DynamoDB::Table
    Properties:
      TableName: !Sub ${AWS::StackName}-sessions
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - { AttributeName: pk, AttributeType: S }
        - { AttributeName: sk, AttributeType: S }
      KeySchema: [{ AttributeName: pk, KeyType: HASH }, { AttributeName: sk, KeyType: RANGE }]
      TimeToLiveSpecification: { AttributeName: ttl, Enabled: true }

  GuardsTable:
    Type: AWS::DynamoDB::Table
    Properties:
      TableName: !Sub ${AWS::StackName}-guards
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - { AttributeName: pk, AttributeType: S }
        - { AttributeName: sk, AttributeType: S }
        - { AttributeName: gsi1pk, AttributeType: S }
        - { AttributeName: gsi1sk, AttributeType: S }
      KeySchema: [{ AttributeName: pk, KeyType: HASH }, { AttributeName: sk, KeyType: RANGE }]
      GlobalSecondaryIndexes:
        - IndexName: gsi1
          KeySchema: [{ AttributeName: gsi1pk, KeyType: HASH }, { AttributeName: gsi1sk, KeyType: RANGE }]
          Projection: { ProjectionType: KEYS_ONLY }
      TimeToLiveSpecification: { AttributeName: ttl, Enabled: true }

  JobsTable:
    Type: AWS::DynamoDB::Table
    Properties:
      TableName: !Sub ${AWS::StackName}-jobs
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - { AttributeName: pk, AttributeType: S }
        - { AttributeName: sk, AttributeType: S }
        - { AttributeName: gsi1pk, AttributeType: S }
        - { AttributeName: gsi1sk, AttributeType: S }
      KeySchema: [{ AttributeName: pk, KeyType: HASH }, { AttributeName: sk, KeyType: RANGE }]
      GlobalSecondaryIndexes:
        - IndexName: gsi1
          KeySchema: [{ AttributeName: gsi1pk, KeyType: HASH }, { AttributeName: gsi1sk, KeyType: RANGE }]
          Projection: { ProjectionType: KEYS_ONLY }
      TimeToLiveSpecification: { AttributeName: ttl, Enabled: true }
      StreamSpecification: { StreamViewType: KEYS_ONLY }

  # Secrets. Each function reads the ones it needs while it starts.

  JwtSecret:
    Type: AWS::SecretsManager::Secret
    Properties:
      Name: !Sub ${AWS::StackName}/JWT_SECRET
      Description: Signs sessions
      GenerateSecretString: { PasswordLength: 48, ExcludePunctuation: true }

  TokenSigningSecret:
    Type: AWS::SecretsManager::Secret
    Properties:
      Name: !Sub ${AWS::StackName}/TOKEN_SIGNING_SECRET
      Description: Signs rotating tokens
      GenerateSecretString: { PasswordLength: 48, ExcludePunctuation: true }

  OtpPepper:
    Type: AWS::SecretsManager::Secret
    Properties:
      Name: !Sub ${AWS::StackName}/OTP_PEPPER
      Description: Derives sign-in codes and hides addresses in rate keys
      GenerateSecretString: { PasswordLength: 48, ExcludePunctuation: true }

  PinPepper:
    Type: AWS::SecretsManager::Secret
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Name: !Sub ${AWS::StackName}/PIN_PEPPER
      Description: Hashes staff PINs and encrypts OpenID signing keys. The retained data table needs it.
      GenerateSecretString: { PasswordLength: 48, ExcludePunctuation: true }

  SendMessagesPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          # A phone number has no ARN, so this allows everything except topics.
          - Effect: Allow
            Action: sns:Publish
            NotResource: !Sub arn:${AWS::Partition}:sns:*:*:*
          - Effect: Allow
            Action: sms-voice:SendTextMessage
            Resource: "*"
            Condition: { StringEquals: { "aws:CalledViaLast": sns.amazonaws.com } }
          - Effect: Allow
            Action: ses:SendEmail
            # A send is also authorised against its identity's default configuration set.
            Resource:
              - !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:identity/*
              - !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:configuration-set/*
          - !If
            - HasSmtpPassword
            - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref SmtpPasswordArn }
            - !Ref AWS::NoValue
          - !If
            - HasTwilioAuthToken
            - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref TwilioAuthTokenArn }
            - !Ref AWS::NoValue
          - !If
            - HasWhatsappApiToken
            - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref WhatsappApiTokenArn }
            - !Ref AWS::NoValue

  # SES reports each bounce and complaint to the worker, through this topic.

  EmailConfiguration:
    Type: AWS::SES::ConfigurationSet
    Condition: UsesSes
    Properties:
      # Regulars keeps its own list. The account's would drop the codes of anyone who once complained, for good.
      SuppressionOptions: { SuppressedReasons: [] }

  EmailEvents:
    Type: AWS::SNS::Topic

  EmailEventsPolicy:
    Type: AWS::SNS::TopicPolicy
    Condition: UsesSes
    Properties:
      Topics: [!Ref EmailEvents]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal: { Service: ses.amazonaws.com }
            Action: sns:Publish
            Resource: !Ref EmailEvents
            Condition:
              StringEquals:
                AWS:SourceAccount: !Ref AWS::AccountId
                AWS:SourceArn: !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:configuration-set/${EmailConfiguration}

  EmailEventsDestination:
    Type: AWS::SES::ConfigurationSetEventDestination
    Condition: UsesSes
    # SES tries the topic while it makes the destination.
    DependsOn: EmailEventsPolicy
    Properties:
      ConfigurationSetName: !Ref EmailConfiguration
      EventDestination:
        Enabled: true
        MatchingEventTypes: [bounce, complaint]
        SnsDestination: { TopicARN: !Ref EmailEvents }

  # Functions. IAM authorises a transaction by its parts, so none of them names TransactWriteItems.

  RequestOtpFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: request-otp } }
    Properties:
      Environment:
        Variables:
          OTP_PEPPER_ARN: !Ref OtpPepper
          EMAIL_FROM: !Ref EmailFrom
      Policies:
        - !Ref BehindEdgePolicy
        - !Ref SendMessagesPolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref OtpPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt OtpsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
              Resource: !GetAtt GuardsTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
      Events:
        Request:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/members/otp/request" }
        Resend:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/members/otp/resend" }
        Delivery:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/members/otp/delivery" }

  VerifyOtpFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: verify-otp } }
    Properties:
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          OTP_PEPPER_ARN: !Ref OtpPepper
      Policies:
        - !Ref BehindEdgePolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref OtpPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
              Resource: !GetAtt OtpsTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt SessionsTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt GuardsTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
      Events:
        Code:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/members/otp/verify" }
        Link:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/members/link/verify" }

  MeFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: me } }
    Properties:
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          TOKEN_SIGNING_SECRET_ARN: !Ref TokenSigningSecret
      Policies:
        - !Ref BehindEdgePolicy
        - Statement:
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref TokenSigningSecret]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt SessionsTable.Arn
      Events:
        Me:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me" }
        Card:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/card" }
        Documents:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/documents" }
        Document:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/documents/{proxy+}" }
        Logout:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/logout" }
        CheckSession:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/members/session" }

  StampFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: stamp } }
    Properties:
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          TOKEN_SIGNING_SECRET_ARN: !Ref TokenSigningSecret
      Policies:
        - !Ref BehindEdgePolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref TokenSigningSecret]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem]
              Resource: !GetAtt SessionsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem]
              Resource: !GetAtt GuardsTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
      Events:
        Stamp:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/staff/stamp" }
        Scan:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/staff/scan" }

  RedeemFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: redeem } }
    Properties:
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          TOKEN_SIGNING_SECRET_ARN: !Ref TokenSigningSecret
      Policies:
        - !Ref BehindEdgePolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref TokenSigningSecret]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem]
              Resource: !GetAtt SessionsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem]
              Resource: !GetAtt GuardsTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
      Events:
        Redeem:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/staff/redeem" }

  StaffFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: staff } }
    Properties:
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          # To mark the shop's network in the rate limits that request-otp reads.
          OTP_PEPPER_ARN: !Ref OtpPepper
          PIN_PEPPER_ARN: !Ref PinPepper
          TOKEN_SIGNING_SECRET_ARN: !Ref TokenSigningSecret
      Policies:
        - !Ref BehindEdgePolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref OtpPepper, !Ref PinPepper, !Ref TokenSigningSecret]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt SessionsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem]
              Resource: !GetAtt GuardsTable.Arn
      Events:
        Login:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/staff/login" }
        Me:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/staff/me" }
        Logout:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/staff/logout" }
        LookUp:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/staff/look-up" }
        Undo:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/staff/undo" }
        Enrol:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/staff/enrol" }
        CheckIn:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/staff/check-in" }
        QueuedStamp:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/staff/queued-stamp" }

  AccountFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: account } }
    Properties:
      # Memory buys processor time, and this function hashes passwords.
      MemorySize: 1024
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          OTP_PEPPER_ARN: !Ref OtpPepper
          EMAIL_FROM: !Ref EmailFrom
      Policies:
        - !Ref BehindEdgePolicy
        - !Ref SendMessagesPolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref OtpPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
              Resource: !GetAtt OtpsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt SessionsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
              Resource: !GetAtt GuardsTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
      Events:
        Passwords:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/members/password/{proxy+}" }
        ChangePassword:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/password" }
        Profile:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/profile" }
        Contact:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/contact/{proxy+}" }
        Sessions:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/sessions" }
        Session:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/sessions/{session_id}" }
        Rotate:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/session/rotate" }
        Export:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/export" }
        PrintedCard:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/printed-card" }
        Account:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/account" }

  PasskeysFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: passkeys } }
    Properties:
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          OTP_PEPPER_ARN: !Ref OtpPepper
          GOOGLE_CLIENT_ID: !Ref GoogleClientId
          GOOGLE_CLIENT_SECRET_ARN: !Ref GoogleClientSecretArn
          GOOGLE_ISSUER: ""
          MICROSOFT_CLIENT_ID: !Ref MicrosoftClientId
          MICROSOFT_CLIENT_SECRET_ARN: !Ref MicrosoftClientSecretArn
          MICROSOFT_ISSUER: !Ref MicrosoftIssuer
      Policies:
        - !Ref BehindEdgePolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref OtpPepper]
            - !If
              - HasGoogleSecret
              - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref GoogleClientSecretArn }
              - !Ref AWS::NoValue
            - !If
              - HasMicrosoftSecret
              - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref MicrosoftClientSecretArn }
              - !Ref AWS::NoValue
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem, dynamodb:ConditionCheckItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt OtpsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem]
              Resource: [!GetAtt SessionsTable.Arn, !GetAtt GuardsTable.Arn]
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
      Events:
        MemberSignIn:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/members/passkey/{proxy+}" }
        MemberPasskeys:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/passkeys" }
        MemberPasskey:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/passkeys/{proxy+}" }
        OwnerSignIn:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/owners/passkey/{proxy+}" }
        OwnerPasskeys:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/admin/passkeys" }
        OwnerPasskey:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/admin/passkeys/{proxy+}" }
        AdminSignIn:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/platform/passkey/{proxy+}" }
        AdminPasskeys:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/platform/passkeys" }
        AdminPasskey:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/platform/passkeys/{proxy+}" }
        Outside:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/owners/outside/{proxy+}" }
        LinkedAccounts:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/admin/linked-accounts" }
        LinkedAccount:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/admin/linked-accounts/{link_id}" }

  AdminFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: admin } }
    Properties:
      MemorySize: 1024
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          OTP_PEPPER_ARN: !Ref OtpPepper
          PIN_PEPPER_ARN: !Ref PinPepper
          EMAIL_FROM: !Ref EmailFrom
      Policies:
        - !Ref BehindEdgePolicy
        - !Ref SendMessagesPolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref OtpPepper, !Ref PinPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem, dynamodb:ConditionCheckItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource:
                - !Sub ${DataTable.Arn}/index/gsi1
                - !Sub ${DataTable.Arn}/index/gsi2
                - !Sub ${GuardsTable.Arn}/index/gsi1
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
              Resource: !GetAtt OtpsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt SessionsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
              Resource: !GetAtt GuardsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:BatchWriteItem]
              Resource: !GetAtt JobsTable.Arn
            - Effect: Allow
              Action: [ses:CreateEmailIdentity, ses:GetEmailIdentity]
              Resource: !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:identity/*
      Events:
        Console:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/admin/{proxy+}" }
        Owners:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/owners/{proxy+}" }
        Platform:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/platform/{proxy+}" }

  IntegrationsFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: integrations } }
    Properties:
      Environment:
        Variables:
          OTP_PEPPER_ARN: !Ref OtpPepper
          EMAIL_FROM: !Ref EmailFrom
      Policies:
        - !Ref BehindEdgePolicy
        - !Ref SendMessagesPolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref OtpPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt OtpsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
              Resource: !GetAtt GuardsTable.Arn
            - !If
              - HasTwilioAuthToken
              - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref TwilioAuthTokenArn }
              - !Ref AWS::NoValue
            - !If
              - HasWhatsappAppSecret
              - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref WhatsappAppSecretArn }
              - !Ref AWS::NoValue
            - !If
              - HasWhatsappVerifyToken
              - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref WhatsappVerifyTokenArn }
              - !Ref AWS::NoValue
            # Twilio signs its callbacks with the token that sends. Meta does not.
            - !If
              - HasTwilioWhatsappToken
              - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref WhatsappApiTokenArn }
              - !Ref AWS::NoValue
      Events:
        Keyed:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/integrations/{proxy+}" }
        Callbacks:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/callbacks/{proxy+}" }

  PassesFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: passes } }
    Properties:
      # Memory buys processor time, and this function draws pictures.
      MemorySize: 1024
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          APPLE_PASS_CERTIFICATE_FILE: ""
          GOOGLE_WALLET_SERVICE_ACCOUNT_FILE: ""
          GOOGLE_WALLET_BASE_URL: ""
          APNS_BASE_URL: ""
          APNS_CA_FILE: ""
      Policies:
        - !Ref BehindEdgePolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem]
              Resource: !GetAtt SessionsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:UpdateItem]
              Resource: !GetAtt GuardsTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
            - !If
              - HasApplePassCertificate
              - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref ApplePassCertificateArn }
              - !Ref AWS::NoValue
            - !If
              - HasGoogleWalletServiceAccount
              - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref GoogleWalletServiceAccountArn }
              - !Ref AWS::NoValue
      Events:
        Held:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/passes" }
        Pass:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/passes/{proxy+}" }
        Devices:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/passes/{proxy+}" }
        Pictures:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/images/passes/{proxy+}" }

  OpenidFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: openid } }
    Properties:
      # Memory buys processor time, and this function makes RSA keys and signs with them.
      MemorySize: 1024
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          # Encrypts the signing keys, because it is retained with the data table.
          PIN_PEPPER_ARN: !Ref PinPepper
      Policies:
        - !Ref BehindEdgePolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref PinPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: [!GetAtt OtpsTable.Arn, !GetAtt SessionsTable.Arn]
      Events:
        Documents:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/v/{slug}/.well-known/{proxy+}" }
        Endpoints:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/vendors/{slug}/openid/{proxy+}" }

  SiteFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: site } }
    Properties:
      Policies:
        - !Ref BehindEdgePolicy
        - Statement:
            - Effect: Allow
              Action: [dynamodb:BatchGetItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem]
              Resource: !GetAtt GuardsTable.Arn
      Events:
        Default: { Type: HttpApi, Properties: { ApiId: !Ref HttpApi } }

  RetentionFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: retention } }
    Properties:
      Timeout: 300
      DeadLetterQueue: { Type: SQS, TargetArn: !GetAtt DeadLetters.Arn }
      Environment:
        Variables:
          OTP_PEPPER_ARN: !Ref OtpPepper
      Policies:
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref OtpPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource: [!Sub "${DataTable.Arn}/index/gsi1", !Sub "${DataTable.Arn}/index/gsi2"]
            - Effect: Allow
              Action: [dynamodb:DeleteItem]
              Resource: !GetAtt OtpsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem]
              Resource: !GetAtt GuardsTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query, dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
      Events:
        Daily:
          Type: ScheduleV2
          Properties:
            # SAM would give it a fixed name, which a second stack in the region could not have.
            OmitName: true
            ScheduleExpression: cron(17 3 * * ? *)
            DeadLetterConfig: { Arn: !GetAtt DeadLetters.Arn }

  WorkerFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: worker } }
    Properties:
      Timeout: 115
      # For reading an import of 200,000 rows in one step.
      MemorySize: 1024
      DeadLetterQueue: { Type: SQS, TargetArn: !GetAtt DeadLetters.Arn }
      Environment:
        Variables:
          OTP_PEPPER_ARN: !Ref OtpPepper
          EMAIL_FROM: !Ref EmailFrom
          SIGN_UP_ALERT_WEBHOOK_URL: !Ref SignUpAlertWebhookUrl
          ORDINARY_QUEUE_URL: !Ref OrdinaryQueue
          OUTBOUND_QUEUE_URL: !Ref OutboundQueue
          BULK_QUEUE_URL: !Ref BulkQueue
          VENDOR_DISTRIBUTION_ID: !If [ManagesCertificates, !Ref VendorDistribution, ""]
          VENDOR_CONNECTION_GROUP_ID: !If [ManagesCertificates, !GetAtt VendorConnections.Id, ""]
          APPLE_PASS_CERTIFICATE_FILE: ""
          GOOGLE_WALLET_SERVICE_ACCOUNT_FILE: ""
          GOOGLE_WALLET_BASE_URL: ""
          APNS_BASE_URL: ""
          APNS_CA_FILE: ""
      Policies:
        - !Ref SendMessagesPolicy
        - Statement:
            - Effect: Allow
              Action: sqs:SendMessage
              Resource: [!GetAtt OrdinaryQueue.Arn, !GetAtt OutboundQueue.Arn, !GetAtt BulkQueue.Arn]
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref OtpPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem, dynamodb:ConditionCheckItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt OtpsTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query, dynamodb:DeleteItem]
              Resource: !GetAtt SessionsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
              Resource: !GetAtt GuardsTable.Arn
            - Effect: Allow
              Action:
                [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem, dynamodb:BatchWriteItem]
              Resource: !GetAtt JobsTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query, dynamodb:Scan]
              Resource: !Sub ${JobsTable.Arn}/index/gsi1
            # Vendors' domains. Creating takes no resource, and CloudFront asks for the certificate in the caller's name.
            - Effect: Allow
              Action: [cloudfront:CreateDistributionTenant, acm:RequestCertificate, acm:DescribeCertificate]
              Resource: "*"
            - Effect: Allow
              Action:
                - cloudfront:GetDistributionTenant
                - cloudfront:GetManagedCertificateDetails
                - cloudfront:UpdateDistributionTenant
                - cloudfront:DeleteDistributionTenant
              Resource: !Sub arn:${AWS::Partition}:cloudfront::${AWS::AccountId}:distribution-tenant/*
            # An update names the distribution and the connection group too.
            - !If
              - ManagesCertificates
              - Effect: Allow
                Action: cloudfront:UpdateDistributionTenant
                Resource:
                  - !Sub arn:${AWS::Partition}:cloudfront::${AWS::AccountId}:distribution/${VendorDistribution}
                  - !GetAtt VendorConnections.Arn
              - !Ref AWS::NoValue
            - !If
              - HasWebAcl
              - { Effect: Allow, Action: "wafv2:GetWebACL", Resource: !Ref WebACLId }
              - !Ref AWS::NoValue
            - !If
              - HasApplePassCertificate
              - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref ApplePassCertificateArn }
              - !Ref AWS::NoValue
            - !If
              - HasGoogleWalletServiceAccount
              - { Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref GoogleWalletServiceAccountArn }
              - !Ref AWS::NoValue
            # Finishing a retention run.
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource: [!Sub "${DataTable.Arn}/index/gsi1", !Sub "${DataTable.Arn}/index/gsi2"]
            # Deleting a vendor.
            - Effect: Allow
              Action: [dynamodb:Scan, dynamodb:DeleteItem]
              Resource:
                - !GetAtt DataTable.Arn
                - !GetAtt OtpsTable.Arn
                - !GetAtt SessionsTable.Arn
                - !GetAtt GuardsTable.Arn
                - !GetAtt JobsTable.Arn
      Events:
        NewJobs:
          Type: DynamoDB
          Properties:
            Stream: !GetAtt JobsTable.StreamArn
            StartingPosition: LATEST
            BatchSize: 100
            ParallelizationFactor: 10
            # The schedule picks up whatever the stream gives up on.
            MaximumRetryAttempts: 1
            DestinationConfig: { OnFailure: { Type: SQS, Destination: !GetAtt DeadLetters.Arn } }
            # Quiet entries of the event logs wake nobody.
            FilterCriteria:
              Filters:
                - Pattern: '{"eventName": ["INSERT"], "dynamodb": {"Keys": {"sk": {"S": ["JOB", {"prefix": "PROMPT#"}]}}}}'
        OrdinaryWork:
          Type: SQS
          Properties:
            Queue: !GetAtt OrdinaryQueue.Arn
            ScalingConfig: { MaximumConcurrency: !Ref WorkersPerQueue }
        OutboundWork:
          Type: SQS
          Properties:
            Queue: !GetAtt OutboundQueue.Arn
            ScalingConfig: { MaximumConcurrency: !Ref WorkersPerQueue }
        BulkWork:
          Type: SQS
          Properties:
            Queue: !GetAtt BulkQueue.Arn
            ScalingConfig: { MaximumConcurrency: !Ref WorkersPerQueue }
        Bounces:
          Type: SNS
          Properties: { Topic: !Ref EmailEvents }
        DueJobs:
          Type: ScheduleV2
          Properties:
            # SAM would give it a fixed name, which a second stack in the region could not have.
            OmitName: true
            ScheduleExpression: rate(1 minute)
            DeadLetterConfig: { Arn: !GetAtt DeadLetters.Arn }

  # Their messages only wake the worker. The jobs table is the record, and the schedule makes up for any that lapse.

  OrdinaryQueue:
    Type: AWS::SQS::Queue
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties: { VisibilityTimeout: 120, MessageRetentionPeriod: 300 }

  OutboundQueue:
    Type: AWS::SQS::Queue
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties: { VisibilityTimeout: 120, MessageRetentionPeriod: 300 }

  BulkQueue:
    Type: AWS::SQS::Queue
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties: { VisibilityTimeout: 120, MessageRetentionPeriod: 300 }

  # Operations. docs/operator/operating.md has a runbook entry for each alarm.

  Logs:
    Type: AWS::Logs::LogGroup
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  DeadLetters:
    Type: AWS::SQS::Queue
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      MessageRetentionPeriod: 1209600

  AlarmTopic:
    Type: AWS::SNS::Topic

  AlarmSubscription:
    Type: AWS::SNS::Subscription
    Condition: HasAlarmEmail
    Properties: { TopicArn: !Ref AlarmTopic, Protocol: email, Endpoint: !Ref AlarmEmail }

  ErrorsAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Requests are failing. See ErrorsAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 5
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      Namespace: AWS/ApiGateway
      MetricName: 5xx
      Dimensions: [{ Name: ApiId, Value: !Ref HttpApi }]
      Statistic: Sum
      Period: 300

  ThrottlesAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Lambda is refusing invocations in this account and region. See ThrottlesAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 1
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      Namespace: AWS/Lambda
      MetricName: Throttles
      Statistic: Sum
      Period: 300

  DeliveryFailuresAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: MonitorsFully
    Properties:
      AlarmDescription: Messages are not being delivered. See DeliveryFailuresAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 10
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      Metrics:
        - { Id: result, Expression: "FILL(sms, 0) + FILL(whatsapp, 0) + FILL(email, 0)" }
        - Id: sms
          ReturnData: false
          MetricStat:
            Period: 900
            Stat: Sum
            Metric:
              Namespace: !Sub "Regulars/${AWS::StackName}"
              MetricName: DeliveryFailures
              Dimensions: [{ Name: Channel, Value: sms }]
        - Id: whatsapp
          ReturnData: false
          MetricStat:
            Period: 900
            Stat: Sum
            Metric:
              Namespace: !Sub "Regulars/${AWS::StackName}"
              MetricName: DeliveryFailures
              Dimensions: [{ Name: Channel, Value: whatsapp }]
        - Id: email
          ReturnData: false
          MetricStat:
            Period: 900
            Stat: Sum
            Metric:
              Namespace: !Sub "Regulars/${AWS::StackName}"
              MetricName: DeliveryFailures
              Dimensions: [{ Name: Channel, Value: email }]

  # At the essential level the channels are counted together, as one metric.
  AllDeliveryFailuresAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: MonitorsEssentials
    Properties:
      AlarmDescription: Messages are not being delivered. See DeliveryFailuresAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 10
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      Namespace: !Sub "Regulars/${AWS::StackName}"
      MetricName: DeliveryFailures
      Statistic: Sum
      Period: 900

  VerifyRateAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: MonitorsFully
    Properties:
      AlarmDescription: Most codes sent to phones are never entered, which is the sign of SMS pumping. See VerifyRateAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: LessThanThreshold
      Threshold: 0.4
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      Metrics:
        - { Id: result, Expression: "IF(FILL(s1, 0) + FILL(s2, 0) >= 30, (FILL(v1, 0) + FILL(v2, 0)) / (FILL(s1, 0) + FILL(s2, 0)), 1)" }
        - Id: s1
          ReturnData: false
          MetricStat:
            Period: 3600
            Stat: Sum
            Metric:
              Namespace: !Sub "Regulars/${AWS::StackName}"
              MetricName: CodesSent
              Dimensions: [{ Name: Channel, Value: sms }]
        - Id: s2
          ReturnData: false
          MetricStat:
            Period: 3600
            Stat: Sum
            Metric:
              Namespace: !Sub "Regulars/${AWS::StackName}"
              MetricName: CodesSent
              Dimensions: [{ Name: Channel, Value: whatsapp }]
        - Id: v1
          ReturnData: false
          MetricStat:
            Period: 3600
            Stat: Sum
            Metric:
              Namespace: !Sub "Regulars/${AWS::StackName}"
              MetricName: CodesVerified
              Dimensions: [{ Name: Channel, Value: sms }]
        - Id: v2
          ReturnData: false
          MetricStat:
            Period: 3600
            Stat: Sum
            Metric:
              Namespace: !Sub "Regulars/${AWS::StackName}"
              MetricName: CodesVerified
              Dimensions: [{ Name: Channel, Value: whatsapp }]

  BounceRateAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: UsesSes
    Properties:
      AlarmDescription: So much of the account's email bounces that AWS may soon review it. See BounceRateAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 0.04
      EvaluationPeriods: 1
      # AWS publishes it only while messages are being sent.
      TreatMissingData: ignore
      Namespace: AWS/SES
      MetricName: Reputation.BounceRate
      Statistic: Maximum
      Period: 3600

  ComplaintRateAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: UsesSes
    Properties:
      AlarmDescription: So much of the account's email is reported as spam that AWS may soon review it. See ComplaintRateAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 0.0008
      EvaluationPeriods: 1
      # AWS publishes it only while messages are being sent.
      TreatMissingData: ignore
      Namespace: AWS/SES
      MetricName: Reputation.ComplaintRate
      Statistic: Maximum
      Period: 3600

  SmsSpendAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: UsesSns
    Properties:
      AlarmDescription: The month's spending on SMS is high, and SNS drops every SMS at its limit. See SmsSpendAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: !Ref SmsSpendAlarmDollars
      EvaluationPeriods: 1
      # AWS publishes it only while messages are being sent.
      TreatMissingData: ignore
      Namespace: AWS/SNS
      MetricName: SMSMonthToDateSpentUSD
      Statistic: Maximum
      Period: 3600

  DeadLettersAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: An event could not be handled. See DeadLettersAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 1
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesVisible
      Dimensions: [{ Name: QueueName, Value: !GetAtt DeadLetters.QueueName }]
      Statistic: Maximum
      Period: 300

  JobBacklogAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Jobs are waiting, or the worker is not running. See JobBacklogAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 600
      EvaluationPeriods: 2
      TreatMissingData: breaching
      Namespace: !Sub "Regulars/${AWS::StackName}"
      MetricName: JobBacklogSeconds
      Statistic: Maximum
      Period: 300

  JobsGivenUpAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A job has failed every one of its tries. See JobsGivenUpAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 1
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      Namespace: !Sub "Regulars/${AWS::StackName}"
      MetricName: JobsGivenUp
      Statistic: Sum
      Period: 300

  RetentionNotRunAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Retention has not completed for 30 hours. See RetentionNotRunAlarm in docs/operator/operating.md.
      AlarmActions: [!Ref AlarmTopic]
      ComparisonOperator: LessThanThreshold
      Threshold: 1
      EvaluationPeriods: 30
      TreatMissingData: breaching
      Namespace: !Sub "Regulars/${AWS::StackName}"
      MetricName: RetentionRuns
      Statistic: Sum
      Period: 3600

  Dashboard:
    Type: AWS::CloudWatch::Dashboard
    Condition: MonitorsFully
    Properties:
      DashboardBody: !Sub |
        {
          "widgets": [
            {"type": "metric", "width": 8, "properties": {"title": "Requests", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["AWS/ApiGateway", "Count", "ApiId", "${HttpApi}"],
              ["AWS/ApiGateway", "4xx", "ApiId", "${HttpApi}"],
              ["AWS/ApiGateway", "5xx", "ApiId", "${HttpApi}"]
            ]}},
            {"type": "metric", "width": 8, "properties": {"title": "Latency, p99", "region": "${AWS::Region}", "stat": "p99", "metrics": [
              ["AWS/ApiGateway", "Latency", "ApiId", "${HttpApi}"]
            ]}},
            {"type": "metric", "width": 8, "properties": {"title": "At the counter", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["Regulars/${AWS::StackName}", "Stamps"],
              ["Regulars/${AWS::StackName}", "Redemptions"],
              ["Regulars/${AWS::StackName}", "Replays"],
              ["Regulars/${AWS::StackName}", "FraudFlags"]
            ]}},
            {"type": "metric", "width": 8, "properties": {"title": "Codes sent", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["Regulars/${AWS::StackName}", "CodesSent", "Channel", "sms"],
              ["Regulars/${AWS::StackName}", "CodesSent", "Channel", "whatsapp"],
              ["Regulars/${AWS::StackName}", "CodesSent", "Channel", "email"]
            ]}},
            {"type": "metric", "width": 8, "properties": {"title": "Codes verified", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["Regulars/${AWS::StackName}", "CodesVerified", "Channel", "sms"],
              ["Regulars/${AWS::StackName}", "CodesVerified", "Channel", "whatsapp"],
              ["Regulars/${AWS::StackName}", "CodesVerified", "Channel", "email"]
            ]}},
            {"type": "metric", "width": 8, "properties": {"title": "Delivery failures", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["Regulars/${AWS::StackName}", "DeliveryFailures", "Channel", "sms"],
              ["Regulars/${AWS::StackName}", "DeliveryFailures", "Channel", "whatsapp"],
              ["Regulars/${AWS::StackName}", "DeliveryFailures", "Channel", "email"]
            ]}},
            {"type": "metric", "width": 8, "properties": {"title": "Refusals and retries", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["Regulars/${AWS::StackName}", "RateLimits"],
              ["Regulars/${AWS::StackName}", "BudgetStops"],
              ["Regulars/${AWS::StackName}", "TransactionRetries"]
            ]}},
            {"type": "metric", "width": 8, "properties": {"title": "Jobs", "region": "${AWS::Region}", "stat": "Maximum", "metrics": [
              ["Regulars/${AWS::StackName}", "JobBacklogSeconds"],
              ["Regulars/${AWS::StackName}", "JobsGivenUp"],
              ["Regulars/${AWS::StackName}", "JobsSetAside"]
            ]}},
            {"type": "metric", "width": 8, "properties": {"title": "Retention", "region": "${AWS::Region}", "stat": "Sum", "metrics": [
              ["Regulars/${AWS::StackName}", "RetentionRuns"],
              ["Regulars/${AWS::StackName}", "MembersRetired"]
            ]}}
          ]
        }

Outputs:
  Address:
    Value: !If [HasPublicUrl, !Ref PublicUrl, !Sub "https://${Distribution.DomainName}"]
  DistributionDomain:
    Description: What the DNS records of Domains point to.
    Value: !GetAtt Distribution.DomainName
  VendorDistribution:
    Condition: ManagesCertificates
    Description: The multi-tenant distribution whose tenants are the vendors' domains.
    Value: !Ref VendorDistribution
  AlarmTopic:
    Value: !Ref AlarmTopic
  LogGroup:
    Value: !Ref Logs
