paths:
  /api/v1/auth/login:
    post:
      operationId: login
      tags: [Sign-in]
      summary: Sign in by email, username or WhatsApp number
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [username, password]
              properties:
                username:
                  type: string
                  maxLength: 255
                  description: Tried as an email, a username and a number, in the order of `MIFTAH_V1_LOGIN_ORDER`. A foreign number may lack its `+`. Where it fits several accounts, admins come before clients, and the first whose password fits wins.
                password: {type: string, format: password}
                mfa_code: !ref schemas/MfaCode
                identifier_type: {type: string, enum: [email, username, whatsapp], description: Try it only as this.}
            example: {username: admin@example.com, password: citadel-2026}
      responses:
        '200': !ref responses/SignedIn
        '401': !ref responses/WrongCredentials
        '422': !ref responses/Invalid

  /api/auth/mfa:
    post:
      responses:
        '200': !ref responses/SignedIn

  /api/v1/auth/register:
    post:
      operationId: register
      tags: [Sign-in]
      summary: Create an account, as an admin
      description: The tokens in the reply are the new account's. Its email, username and number must be free.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name, email, username, whatsapp, password, password_confirmation]
              properties:
                name: {type: string, maxLength: 255}
                email: !ref schemas/Email
                username: {type: string, maxLength: 255}
                whatsapp: {type: string, description: 'A + and 8 to 15 digits, once spaces and marks are dropped. A Syrian number may be in national form. One that is no real mobile is never texted.'}
                password: !ref schemas/NewPassword
                password_confirmation: {type: string, format: password, description: The password again.}
                role: {type: string, enum: [user, admin], description: '`user` if absent.'}
            example:
              name: Hala Mansour
              email: hala@example.com
              username: hala
              whatsapp: '+963992456789'
              password: ugarit-2026
              password_confirmation: ugarit-2026
      responses:
        '201': !ref responses/Tokens
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid

  /api/v1/auth/refresh:
    post:
      operationId: refreshTokens
      tags: [Sign-in]
      summary: Trade the refresh token for a new pair
      description: >-
        The bearer is either token of the same session. Both stop working. A spent refresh token gets 401, and more than
        10 seconds later it also ends the session, as stolen. `MIFTAH_REFRESH_GRACE` lets a quick retry have the same pair.
        With `MIFTAH_V1_REFRESH_BEARER=optional` the bearer may be left out.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                refreshToken: {type: string, description: Required without `refresh_token`.}
                refresh_token: {type: string, description: 'The same, as the login spells it.'}
            example: {refreshToken: the refresh_token of the login}
      responses:
        '200': !ref responses/Tokens
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid

  /api/v1/auth/status:
    get:
      operationId: getStatus
      tags: [Sign-in]
      summary: See whose token this is
      security: [bearer: []]
      responses:
        '200':
          description: The token is live.
          content:
            application/json:
              schema: !exact
                properties:
                  success: !ref schemas/Success
                  message: !ref schemas/Message
                  data: !exact
                    properties: {authenticated: {type: boolean, enum: [true]}, user: !ref schemas/User}
        '401': !ref responses/Unauthenticated

  /api/v1/auth/logout:
    post:
      operationId: logout
      tags: [Sign-in]
      summary: End this session and both its tokens
      security: [bearer: []]
      responses:
        '200':
          description: Signed out.
          content:
            application/json:
              schema: !exact
                properties: {success: !ref schemas/Success, message: !ref schemas/Message, data: !ref schemas/Nothing}
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid

components:
  responses:
    SignedIn:
      description: The account and its tokens.
      content:
        application/json:
          schema: !exact
            properties:
              success: !ref schemas/Success
              message: !ref schemas/Message
              data: !exact
                properties:
                  <<: &grant
                    access_token: !ref schemas/Token
                    refresh_token: !ref schemas/Token
                    token_type: {type: string, enum: [Bearer]}
                    user: !ref schemas/User
                  expires_in: !ref schemas/Nothing
    Tokens:
      description: The account and its new tokens, each under both spellings of its key.
      content:
        application/json:
          schema: !exact
            properties:
              success: !ref schemas/Success
              message: !ref schemas/Message
              data: !exact
                properties: {<<: *grant, accessToken: !ref schemas/Token, refreshToken: !ref schemas/Token}
