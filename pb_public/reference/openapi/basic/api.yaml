info:
  title: Miftah basic API
  description: |
    The smallest API: an email address or a phone number, and a password. No code is sent, so neither is proven.
    Replies have no envelope, and tokens look like Laravel Sanctum's.

    The `syrian` API has the same paths. With both on, a body comes here if it has `email`, `phone_number` or
    `password_confirmation`, and none of `surname`, `phone`, `date_of_birth`, `gender` and `credential`. One with `name`
    needs `password_confirmation` too.

tags:
  - {name: Sign-in, description: 'Sign up, in and out.'}

paths:
  /api/register:
    post:
      operationId: register
      tags: [Sign-in]
      summary: Sign up, and get a token
      description: Give `email`, `phone_number` or both. No other client may have either.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [password, password_confirmation]
              properties:
                name: {type: string, maxLength: 255}
                email: !ref schemas/Email
                phone_number: !ref schemas/PhoneNumber
                password: {type: string, format: password, minLength: 8, maxLength: 255}
                password_confirmation: {type: string, format: password, description: The password again.}
            example:
              email: rana@example.com
              phone_number: '+963966234567'
              password: palmyra-2026
              password_confirmation: palmyra-2026
      responses:
        '201': !ref responses/SignedIn
        '422': !ref responses/Invalid

  /api/login:
    post:
      operationId: login
      tags: [Sign-in]
      summary: Sign in by email or phone
      description: Give `email` or `phone_number`. With both, the email is tried first. Success is 201 here too.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [password]
              properties:
                email: !ref schemas/Email
                phone_number: !ref schemas/PhoneNumber
                password: {type: string, format: password}
                mfa_code: !ref schemas/MfaCode
            examples:
              email:
                value: {email: rana@example.com, password: palmyra-2026}
              phone:
                value: {phone_number: '0966234567', password: palmyra-2026}
      responses:
        '201': !ref responses/SignedIn
        '401': !ref responses/WrongCredentials
        '422': !ref responses/Invalid

  /api/auth/mfa:
    post:
      responses:
        '201': !ref responses/SignedIn

components:
  responses:
    Invalid:
      content:
        application/json:
          example:
            message: The password field is required.
            errors: {password: [The password field is required.]}
    Profile:
      description: The account.
      content: {application/json: {schema: !ref schemas/User}}
    SignedIn:
      description: The account, with its token.
      content:
        application/json:
          schema: !exact
            properties: {user: !ref schemas/User, token: !ref schemas/NumberedToken}

  schemas:
    Failure: !ref schemas/BasicFailure
    PhoneNumber:
      type: string
      maxLength: 20
      description: A real number is stored in international form, and any other as typed, less spaces and marks.
    User: !exact
      required: [id, email, phone_number, created_at, updated_at]
      properties:
        id: !ref schemas/Number
        name: {type: string, description: Only if the account has one., example: Rana Haddad}
        email: {type: string, nullable: true, example: rana@example.com}
        phone_number: {type: string, nullable: true, example: '+963966234567'}
        created_at: !ref schemas/Timestamp
        updated_at: !ref schemas/Timestamp
