info:
  title: Miftah syrian API
  description: |
    Sign-up with a Syrian phone number and a personal profile. No code is sent, so the number is not proven.
    Replies are `{success, message}` with `data` or `errors`, and tokens look like Laravel Sanctum's.

    The `basic` API has the same paths. With both on, a body comes here if it has `surname`, `phone`, `date_of_birth`,
    `gender` or `credential`. So does one with `name`, unless it has `password_confirmation` with `email` or `phone_number`.

tags:
  - {name: Sign-in, description: 'Sign up, in and out.'}

paths:
  /api/register:
    post:
      operationId: register
      tags: [Sign-in]
      summary: Sign up, and get a token
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name, surname, phone, date_of_birth, gender, password]
              properties:
                name: {type: string, maxLength: 255}
                surname: {type: string, maxLength: 255}
                phone:
                  type: string
                  description: >-
                    A Syrian mobile number, or ten digits that start with 9, which are never texted.
                    `MIFTAH_SYRIAN_PHONE_RULE` can allow only one of the two. No other client may have it.
                email: !ref schemas/Email
                date_of_birth:
                  type: string
                  description: A day before today, best as YYYY-MM-DD. One whose day and month could be swapped is refused.
                gender: {type: string, enum: [male, female]}
                password: {type: string, format: password, minLength: 8, maxLength: 1024}
                password_confirmation: {type: string, format: password, description: 'If sent, the password again.'}
            example:
              name: Samir
              surname: Najjar
              phone: '0988123456'
              email: samir@example.com
              date_of_birth: '1994-05-23'
              gender: male
              password: barada-2026
      responses:
        '201': !ref responses/SignedIn
        '422': !ref responses/Invalid

  /api/login:
    post:
      operationId: login
      tags: [Sign-in]
      summary: Sign in by phone or email
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [credential, password]
              properties:
                credential: {type: string, maxLength: 255, description: The account's phone number or email address.}
                password: {type: string, format: password}
                mfa_code: !ref schemas/MfaCode
            examples:
              phone:
                value: {credential: '0988123456', password: barada-2026}
              email:
                value: {credential: samir@example.com, password: barada-2026}
      responses:
        '200': !ref responses/SignedIn
        '401': !ref responses/WrongCredentials
        '422': !ref responses/Invalid

  /api/auth/mfa:
    post:
      responses:
        '200': !ref responses/SignedIn

components:
  responses:
    Invalid:
      content:
        application/json:
          example:
            success: false
            message: Validation failed
            errors: {password: [The password field is required.]}
    Profile:
      description: The account, both in `data.user` and at the top level.
      content: {application/json: {schema: !ref schemas/Caller}}
    SignedIn:
      description: The account, with its token.
      content:
        application/json:
          schema: !exact
            properties:
              success: {type: boolean, enum: [true]}
              message: !ref schemas/Message
              data: !exact
                properties: {user: !ref schemas/User, token: !ref schemas/NumberedToken}

  schemas:
    Failure: !ref schemas/SyrianFailure
    User: !exact
      description: An account that another API made may lack any of the nullable fields.
      properties: &user
        id: !ref schemas/Number
        name: {type: string, nullable: true, example: Samir}
        surname: {type: string, nullable: true, example: Najjar}
        phone: {type: string, nullable: true, description: A Syrian number has no dial code and no leading 0., example: '988123456'}
        email: {type: string, nullable: true, example: samir@example.com}
        date_of_birth: {type: string, format: date, nullable: true, example: '1994-05-23'}
        gender: {type: string, nullable: true, enum: [male, female, null]}
        created_at: !ref schemas/Timestamp
    Caller: !exact
      properties:
        success: {type: boolean, enum: [true]}
        message: !ref schemas/Message
        data: !exact
          properties: {user: !ref schemas/User}
        <<: *user
        updated_at: !ref schemas/Timestamp
