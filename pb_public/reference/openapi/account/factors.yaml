paths:
  /api/account/factors:
    get:
      operationId: listFactors
      tags: [Factors]
      summary: List the account's factors
      security: [bearer: []]
      responses:
        '200':
          description: What it has.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      two_step: {type: boolean}
                      totp: {type: boolean, description: Whether it has an authenticator app.}
                      passkeys: {type: array, items: !ref schemas/Passkey}
                      recovery_codes_left: {type: integer, example: 10}
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated

  /api/account/totp:
    post:
      operationId: startTOTP
      tags: [Factors]
      summary: Get a secret for an authenticator app
      description: It counts once this session confirms it. An app that the account already has works until then.
      security: [bearer: []]
      responses:
        '200':
          description: The secret, in the three forms that apps take.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      secret: {type: string, description: In base32.}
                      uri: {type: string, description: An `otpauth://` link.}
                      qr: {type: string, description: 'That link as a PNG, in a `data:` URL.'}
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid
    delete:
      operationId: removeTOTP
      tags: [Factors]
      summary: Remove the authenticator app
      description: Two-step goes off with the last factor that asked for it.
      security: [bearer: []]
      responses:
        '200': !ref responses/Done
        '401': !ref responses/Unauthenticated
        '404': !ref responses/NotFound

  /api/account/totp/confirm:
    post:
      operationId: confirmTOTP
      tags: [Factors]
      summary: Confirm the app with its code, and switch two-step on
      description: Ends the account's other sessions.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [code]
              properties:
                code: {type: string, description: The six digits that the app shows.}
            example: {code: '492039'}
      responses: &codes
        '200':
          description: Ten recovery codes, which are never shown again.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      recovery_codes: !ref schemas/RecoveryCodes
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid

  /api/account/recovery-codes:
    post:
      operationId: renewRecoveryCodes
      tags: [Factors]
      summary: Replace the recovery codes
      description: Refused with 422 while two-step is off.
      security: [bearer: []]
      responses: *codes

components:
  schemas:
    RecoveryCodes: {type: array, minItems: 10, maxItems: 10, items: {type: string}, description: Each works once as `mfa_code`.}
