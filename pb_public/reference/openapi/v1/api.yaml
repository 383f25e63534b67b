info:
  title: Miftah v1 API
  description: |
    For staff tools. Admins create and manage the accounts. Every reply is `{success, message, data}`.
    A sign-in gives an access token, which lasts as long as its session, and a refresh token, which works once.

    To try it, make the first admin with `miftah admin create admin@example.com`, then send **login** with its password.

tags:
  - {name: Sign-in, description: 'Sign in and out, and create accounts.'}
  - {name: Users, description: For admins. Only a super admin may change another admin.}

components:
  responses:
    Profile:
      description: The account.
      content:
        application/json:
          schema: !exact
            properties:
              success: !ref schemas/Success
              message: !ref schemas/Message
              data: !exact
                properties: {user: !ref schemas/User}
    Invalid:
      content:
        application/json:
          example:
            success: false
            message: Validation failed
            data: {errors: {password: [The password field is required.]}}

  schemas:
    Success: {type: boolean, enum: [true]}
    Failure: !exact
      properties:
        success: {type: boolean, enum: [false]}
        message: !ref schemas/Message
        data: !exact
          nullable: true
          description: Null, unless inputs broke rules or a sign-in waits for its second step.
          required: []
          minProperties: 1
          properties: {errors: !ref schemas/FieldErrors, mfa_token: !ref schemas/MfaToken, mfa_enrol: !ref schemas/MfaEnrol}
      example: {success: false, message: What went wrong., data: null}

    Token: {type: string, example: Zk3vQ8pLw1RtY6uHn0BcXs5JdMa9Ge2Vf7Ko4TiPq8NyWb1C}
    Role: {type: string, enum: [user, customer, provider, admin]}
    Status: {type: string, enum: [pending, active, disabled], description: A `pending` account waits for its code.}
    Locale: {type: string, enum: [ar, en], description: The language of the account's SMS and email. An input such as `ar-SY` is read by its language.}
    NewPassword: {type: string, format: password, minLength: 8, maxLength: 1024}

    User: !exact
      properties: &user
        id: !ref schemas/Number
        name: {type: string, nullable: true, example: Hala Mansour}
        username: {type: string, nullable: true, example: hala}
        email: {type: string, nullable: true, example: hala@example.com}
        whatsapp: {type: string, nullable: true, description: The account's phone number., example: '+963992456789'}
        role: !ref schemas/Role
        active: {type: boolean, description: Whether it may have a session now.}
    Account: !exact
      properties:
        <<: *user
        uuid: {type: string, format: uuid, description: Its id in PocketBase and in the mobile API.}
        is_super: {type: boolean}
        status: !ref schemas/Status
        banned: {type: boolean, description: Whether a ban is in force.}
        banned_until: &maybe {type: string, format: date-time, nullable: true}
        locale: !ref schemas/Locale
        email_verified_at: *maybe
        whatsapp_verified_at: *maybe
        created_at: !ref schemas/Timestamp
        updated_at: !ref schemas/Timestamp
        deleted_at: *maybe
