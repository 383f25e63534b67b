info:
  title: Miftah marketplace API
  description: |
    Accounts that are customers or providers, known by an email address that is not proven.
    Replies have no envelope, and failures are `{error, details}`. Its own paths end in a slash.

tags:
  - {name: Sign-in, description: 'Sign up, in and out.'}
  - {name: Profile, description: 'For clients, not admins.'}

paths:
  /api/auth/signup/:
    post:
      operationId: signUp
      tags: [Sign-in]
      summary: Create a customer or a provider
      description: Makes the account and its profile together. A provider's `business_name` is its `full_name`. It gives no token, so sign in next.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [full_name, email, password, role]
              properties:
                full_name: {type: string, minLength: 2, maxLength: 64}
                email: !ref schemas/Email
                password: {type: string, format: password, minLength: 8, maxLength: 1024}
                role: {type: string, enum: [customer, provider]}
                phone_number: {type: string, maxLength: 64, description: A contact on the profile. It cannot be used to sign in.}
                username:
                  type: string
                  maxLength: 150
                  description: If absent, the part of the email before the @, numbered if that is taken.
            example: {full_name: Nour Saleh, email: nour@example.com, password: qasioun-2026, role: customer, phone_number: '+963991345678'}
      responses:
        '201':
          description: The new account.
          content: {application/json: {schema: !ref schemas/NewUser}}
        '409': !ref responses/Taken

  /api/auth/login/:
    post:
      operationId: login
      tags: [Sign-in]
      summary: Sign in by email
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [email, password]
              properties:
                email: !ref schemas/Email
                password: {type: string, format: password}
                mfa_code: !ref schemas/MfaCode
            example: {email: nour@example.com, password: qasioun-2026}
      responses:
        '200': !ref responses/SignedIn
        '401': !ref responses/WrongCredentials

  /api/auth/mfa:
    post:
      responses:
        '200': !ref responses/SignedIn

  /api/auth/me/:
    get:
      operationId: getMe
      tags: [Sign-in]
      summary: Read the caller's account
      security: [bearer: []]
      responses:
        '200': !ref responses/Profile
        '401': !ref responses/Unauthenticated

  /api/profile/password/:
    put:
      operationId: updatePassword
      tags: [Profile]
      summary: Change the password
      description: Ends the account's other sessions.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [new_password, confirm_password]
              properties:
                current_password: {type: string, format: password, description: Required if the account has one.}
                new_password: {type: string, format: password, minLength: 8, maxLength: 1024}
                confirm_password: {type: string, format: password, description: The new one again.}
            example: {current_password: qasioun-2026, new_password: ghouta-2027, confirm_password: ghouta-2027}
      responses:
        '200':
          description: Changed.
          content:
            application/json:
              schema: !exact
                properties: {message: !ref schemas/Message}
        '401': !ref responses/Unauthenticated

  /api/profile/avatar/:
    post:
      operationId: uploadImage
      tags: [Profile]
      summary: Upload the account's picture
      security: [bearer: []]
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [avatar]
              properties:
                avatar: {type: string, format: binary, description: 'A JPEG, PNG, WebP or GIF of at most 15 MiB.'}
      responses:
        '200':
          description: Where the picture is served.
          content:
            application/json:
              schema: !exact
                properties: {message: !ref schemas/Message, avatar_url: {type: string, format: uri}}
        '401': !ref responses/Unauthenticated

components:
  responses:
    SignedIn:
      description: The account, with its token.
      content:
        application/json:
          schema: !exact
            properties:
              token:
                type: string
                description: An HS256 JWT that lasts 7 days. It cannot be refreshed. Its claims include `user_id`, `email` and `role`, as in `user`, and `sub`, the account's UUID.
                example: HEADER.CLAIMS.SIGNATURE
              user: !ref schemas/User
    Profile:
      description: The account.
      content: {application/json: {schema: !ref schemas/NewUser}}
    BadRequest:
      description: An input breaks a rule (`validation_failed`), or the body cannot be read (`malformed_body`).
      headers:
        X-Error-Code: {schema: {enum: [validation_failed, malformed_body]}}
      content:
        application/json:
          example:
            error: Field 'password' is required
            details: {password: [Field 'password' is required]}

  schemas:
    Failure: !exact
      required: [error]
      properties:
        error: {type: string, description: 'The cause, or the first of `details`.'}
        details: !ref schemas/FieldErrors
        mfa_token: !ref schemas/MfaToken
        mfa_enrol: !ref schemas/MfaEnrol
      example: {error: What went wrong.}
    User: !exact
      required: [id, username, email, role, full_name]
      properties: &user
        id: !ref schemas/Number
        username: {type: string, description: Empty if another API made the account without one., example: nour}
        email: {type: string, example: nour@example.com}
        role: {type: string, enum: [CUSTOMER, PROVIDER, USER, ADMIN], description: The last two are accounts of other APIs.}
        full_name: {type: string, example: Nour Saleh}
        avatar_url: {type: string, format: uri, description: Only if the account has a picture.}
    NewUser: !exact
      required: [id, username, email, role, full_name, created_at]
      properties:
        <<: *user
        created_at: !ref schemas/Timestamp
