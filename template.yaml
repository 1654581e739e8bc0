AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Regulars - sign-in, stamp cards and a customer portal for small businesses

Parameters:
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

  # Message providers. docs/messaging.md explains each; a blank takes the default given there.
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

Conditions:
  HasSmtpPassword: !Not [!Equals [!Ref SmtpPasswordArn, ""]]
  HasTwilioAuthToken: !Not [!Equals [!Ref TwilioAuthTokenArn, ""]]
  HasWhatsappApiToken: !Not [!Equals [!Ref WhatsappApiTokenArn, ""]]
  HasTwilioWhatsappToken: !And [!Condition HasWhatsappApiToken, !Equals [!Ref WhatsappProvider, TWILIO]]
  HasWhatsappAppSecret: !Not [!Equals [!Ref WhatsappAppSecretArn, ""]]
  HasWhatsappVerifyToken: !Not [!Equals [!Ref WhatsappVerifyTokenArn, ""]]

Globals:
  Function:
    # One CodeUri for all, so that the functions share one build of their dependencies.
    CodeUri: .
    Handler: bootstrap
    Runtime: provided.al2023
    Architectures: [x86_64]
    MemorySize: 256
    Timeout: 28
    Environment:
      Variables:
        TABLE_PREFIX: !Ref AWS::StackName
        PUBLIC_URL: !Ref PublicUrl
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

Resources:
  # Routes take ANY method, so that the function gives the 405 and answers CORS preflights.
  HttpApi:
    Type: AWS::Serverless::HttpApi

  # Tables. The local host creates its own from these definitions.

  DataTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: Retain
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
      Description: Signs sessions
      GenerateSecretString: { PasswordLength: 48, ExcludePunctuation: true }

  TokenSigningSecret:
    Type: AWS::SecretsManager::Secret
    Properties:
      Description: Signs rotating tokens
      GenerateSecretString: { PasswordLength: 48, ExcludePunctuation: true }

  OtpPepper:
    Type: AWS::SecretsManager::Secret
    Properties:
      Description: Derives sign-in codes and hides addresses in rate keys
      GenerateSecretString: { PasswordLength: 48, ExcludePunctuation: true }

  PinPepper:
    Type: AWS::SecretsManager::Secret
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      Description: Hashes staff PINs. The retained data table needs it.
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
            Resource: !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:identity/*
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

  VerifyOtpFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: verify-otp } }
    Properties:
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          OTP_PEPPER_ARN: !Ref OtpPepper
      Policies:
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
              Action: [dynamodb:BatchGetItem, dynamodb:DeleteItem]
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

  StampFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: stamp } }
    Properties:
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          TOKEN_SIGNING_SECRET_ARN: !Ref TokenSigningSecret
      Policies:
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

  RedeemFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: redeem } }
    Properties:
      Environment:
        Variables:
          JWT_SECRET_ARN: !Ref JwtSecret
          TOKEN_SIGNING_SECRET_ARN: !Ref TokenSigningSecret
      Policies:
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
          PIN_PEPPER_ARN: !Ref PinPepper
      Policies:
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref PinPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt DataTable.Arn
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
        Account:
          Type: HttpApi
          Properties: { ApiId: !Ref HttpApi, Method: ANY, Path: "/api/v1/me/account" }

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
        - !Ref SendMessagesPolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref JwtSecret, !Ref OtpPepper, !Ref PinPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem, dynamodb:ConditionCheckItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource: [!Sub "${DataTable.Arn}/index/*", !Sub "${GuardsTable.Arn}/index/gsi1"]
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
              Action: [dynamodb:PutItem]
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
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:PutItem]
              Resource: !GetAtt JobsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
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

  SiteFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: site } }
    Properties:
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:BatchGetItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem]
              Resource: !GetAtt GuardsTable.Arn
      Events:
        Default: { Type: HttpApi, Properties: { ApiId: !Ref HttpApi } }

  WorkerFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: worker } }
    Properties:
      Timeout: 90
      Environment:
        Variables:
          OTP_PEPPER_ARN: !Ref OtpPepper
          EMAIL_FROM: !Ref EmailFrom
          SIGN_UP_ALERT_WEBHOOK_URL: !Ref SignUpAlertWebhookUrl
      Policies:
        - !Ref SendMessagesPolicy
        - Statement:
            - Effect: Allow
              Action: secretsmanager:GetSecretValue
              Resource: [!Ref OtpPepper]
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
              Resource: !GetAtt DataTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt OtpsTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query, dynamodb:DeleteItem]
              Resource: !GetAtt SessionsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
              Resource: !GetAtt GuardsTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:PutItem, dynamodb:DeleteItem]
              Resource: !GetAtt JobsTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource: !Sub ${JobsTable.Arn}/index/gsi1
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
            BatchSize: 10
            ParallelizationFactor: 10
            # The schedule picks up whatever the stream gives up on.
            MaximumRetryAttempts: 1
            FilterCriteria: { Filters: [{ Pattern: '{"eventName": ["INSERT"]}' }] }
        DueJobs:
          Type: ScheduleV2
          Properties: { ScheduleExpression: rate(1 minute) }

Outputs:
  ApiUrl:
    Value: !Sub https://${HttpApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}
