paths:
  /api/auth/register:
    post:
      operationId: register
      tags: [Sign-in]
      summary: Sign up, and get a code
      description: >-
        A client gives `phone`, and an admin `email`. The account waits for `/api/auth/verify`, and until then a new
        sign-up replaces it. An admin's address must be in `MIFTAH_ADMIN_EMAILS`, unless the bearer is an admin's.
        A client's `email` is ignored here. A retry within the cooldown succeeds without a second SMS.
      security: [{}, bearer: []]
      parameters: [!ref parameters/UserType]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - !ref schemas/Target
                - !ref schemas/WithNewPassword
                - !ref schemas/NewAccount
                - {type: object, properties: {gender: {type: string, enum: [male, female], description: 'Only with `user_type: customer`.'}}}
                - !ref schemas/WithChallenge
            examples:
              client:
                value: {phone: '0944765432', phone_code: '963', password: jasmine-2026, full_name: Lina Haddad, locale: en}
              admin:
                value: {email: admin@example.com, password: citadel-2026}
      responses:
        '200':
          description: The code is on its way.
          content: {application/json: {schema: !ref schemas/Done}}
        '422': !ref responses/Invalid

  /api/auth/verify:
    post:
      operationId: verify
      tags: [Sign-in]
      summary: Activate the account with its code, and sign in
      description: It takes no other kind of code. If another account has proven the number meanwhile, it gets `already_taken`.
      parameters: [!ref parameters/UserType]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf: [!ref schemas/Target, !ref schemas/WithCode, !ref schemas/Device]
            examples:
              client:
                value: {phone: '0944765432', code: '123456', device_token: push-token-1, type: android}
              admin:
                value: {email: admin@example.com, code: '123456'}
      responses:
        '200': !ref responses/SignedIn
        '422': !ref responses/Invalid

  /api/auth/send:
    post:
      operationId: resendCode
      tags: [Sign-in]
      summary: Get the code again
      description: Repeats the code that is under way, for activation or for a reset, or sends a new one if that is dead or nearly so. With none under way, only a pending account gets one.
      parameters: [!ref parameters/UserType]
      requestBody: !ref requestBodies/Target
      responses:
        '200': !ref responses/CodeSent
        '422': !ref responses/Invalid

  /api/auth/login:
    post:
      operationId: login
      tags: [Sign-in]
      summary: Sign in with a password
      description: >-
        An account that was never activated gets 403 with `data: {"is_active": false}`, and its code again if the cooldown
        has passed.
      parameters: [!ref parameters/UserType]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - !ref schemas/Target
                - {type: object, required: [password], properties: {password: {type: string, format: password}}}
                - !ref schemas/WithSecondStep
                - !ref schemas/Device
                - !ref schemas/WithChallenge
            examples:
              client:
                value: {phone: '0944765432', password: jasmine-2026}
              admin:
                value: {email: admin@example.com, password: citadel-2026}
      responses:
        '200': !ref responses/SignedIn
        '401': !ref responses/WrongCredentials
        '422': !ref responses/Invalid

  /api/auth/mfa:
    post:
      responses:
        '200': !ref responses/SignedIn

  /api/token/refresh:
    post:
      operationId: refreshToken
      tags: [Sign-in]
      summary: Trade the token for a new one
      description: >-
        Takes this API's JWT, even an expired one, for 14 days from its issue. The old token stops working, but a retry of
        this call gets the same new one for 60 seconds (`MIFTAH_REFRESH_GRACE`), unless that has itself been traded.
        The session's device follows the body. A device that cannot be stored is ignored.
      security: [bearer: []]
      requestBody:
        content:
          application/json:
            schema:
              allOf:
                - !ref schemas/Device
                - type: object
                  properties:
                    old_device_token: {type: string, description: A push token that the app no longer has.}
              example: {device_token: push-token-1, type: android}
      responses:
        '200':
          description: The new token.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      token: !ref schemas/JWT
                      token_type: {type: string, enum: [bearer]}
                      expires_in: {type: integer, description: Its life in seconds., example: 3600}
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid
