info:
  title: Miftah mobile API
  description: |
    For phone apps. Clients sign up with a phone number and admins with an email address, and both prove it with a code.
    Every reply is `{data, message, status}`. The token is a JWT that lasts an hour by default, and can then be renewed.

    To try it, send **register**, then **verify** with the code. Until a sender is set up, the server prints codes to its terminal.

tags:
  - {name: Sign-in, description: 'Sign up, in and out.'}
  - {name: Password, description: Reset a forgotten password.}
  - {name: Profile, description: The caller's own account. Admins get 403.}
  - {name: Devices, description: Where the caller is signed in. Admins get 403.}
  - {name: Resources, description: What the other routes refer to.}

components:
  parameters:
    UserType:
      name: user_type
      in: header
      required: true
      description: >-
        Whose account is meant. Behind nginx, which drops headers with underscores, send it as `User-Type`. `customer` is
        `client` in another dialect: on any route that gets it, `name` stands for `full_name`, sign-up takes `gender`, and
        the account has both keys.
      schema: {type: string, enum: [client, customer, admin]}
      example: client

  responses:
    Invalid:
      content:
        application/json:
          example:
            data: null
            message: The password field is required.
            status: fail
            errors: {password: [The password field is required.]}
    Done:
      description: Done.
      content: {application/json: {schema: !ref schemas/Done}}
    CodeSent:
      description: Accepted. The reply is the same whether or not there is such an account.
      content: {application/json: {schema: !ref schemas/Done}}
    Profile:
      description: The account as it now stands.
      content:
        application/json:
          schema: !exact
            properties: {data: !ref schemas/User, message: !ref schemas/Message, status: !ref schemas/Success}
    SignedIn:
      description: The account, with its token.
      content:
        application/json:
          schema: !exact
            properties: {data: !ref schemas/SignedInUser, message: !ref schemas/Message, status: !ref schemas/Success}

  schemas:
    Failure: !ref schemas/MobileFailure
    User: !exact
      required: [id, full_name, user_type, email, phone, phone_code, avatar, is_active, locale, is_notify]
      properties: &user
        id: {type: string, format: uuid}
        full_name: {type: string, nullable: true, example: Lina Haddad}
        name: {type: string, description: 'Only for `user_type: customer`, and if the account has one.', example: Lina Haddad}
        gender: {type: string, enum: [male, female], description: 'Only for `user_type: customer`, and if the account has one.'}
        user_type: {type: string, enum: [client, admin]}
        email: {type: string, nullable: true, example: lina@example.com}
        phone: {type: string, nullable: true, description: 'The national number, without its leading 0.', example: '944765432'}
        phone_code: {type: string, nullable: true, description: The dial code., example: '963'}
        avatar: {type: string, format: uri, nullable: true, description: Where the image is served.}
        is_active: {type: boolean}
        locale: !ref schemas/Locale
        is_notify: {type: boolean, description: Whether the user wants push notifications.}
    SignedInUser: !exact
      required: [id, full_name, user_type, email, phone, phone_code, avatar, is_active, locale, is_notify, token]
      properties:
        <<: *user
        token: !ref schemas/JWT
        is_new: {type: boolean, description: 'Only at a sign-in by code: whether it made the account.'}
    JWT: {type: string, description: Send it as the bearer token., example: HEADER.CLAIMS.SIGNATURE}
