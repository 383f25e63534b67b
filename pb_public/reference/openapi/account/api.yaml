info:
  title: Miftah account routes
  description: |
    What an account of any API and any role can do, whichever APIs are on: prove itself again, and use an authenticator
    app or passkeys. Every reply is `{data, message, status}`.

    To try them, sign in at another API and give its token to **Authorize**.

tags:
  - {name: Sign-in, description: 'Sign in with a passkey, or give a second step.'}
  - name: Fresh sessions
    description: A session is fresh for 10 minutes (`MIFTAH_REAUTH_WINDOW`) after its sign-in or a reauth.
  - name: Factors
    description: Changing them needs a fresh session. The token for enrolling that a sign-in may give can list and add them.
  - {name: Your data, description: What the service holds on the account.}
  - {name: Apps, description: The files by which Android and iOS let an app use this domain's passkeys.}

paths:
  /api/auth/mfa:
    post:
      responses:
        '200': !ref responses/SignedIn

  /api/account/reauth:
    post:
      operationId: reauth
      tags: [Fresh sessions]
      summary: Make this session fresh
      description: >-
        Give one of `password`, `code` and `credential`. With two-step on, the first two need `mfa_code` beside them, or get
        403 `mfa_required`. A wrong one is 422, and counts against this session alone.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                password: {type: string, format: password}
                code: !ref schemas/Code
                credential: !ref schemas/Assertion
                mfa_code: !ref schemas/MfaCode
            examples:
              password:
                value: {password: jasmine-2026}
              code:
                value: {code: '123456'}
      responses:
        '200':
          description: The session is fresh.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      fresh_for: {type: integer, description: In seconds., example: 600}
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid

  /api/account/reauth/send:
    post:
      operationId: sendReauthCode
      tags: [Fresh sessions]
      summary: Get a code for that
      description: It goes to the proven phone, or else to the proven email. An admin's goes by email.
      security: [bearer: []]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                auth_type: &channel {type: string, enum: [phone, email]}
            example: {auth_type: phone}
      responses:
        '200':
          description: Where the code is going.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      auth_type: *channel
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid
