paths:
  /api/auth/passkey/options:
    post:
      operationId: getPasskeyChallenge
      tags: [Sign-in]
      summary: Start a sign-in or a reauth by passkey
      description: The options name no account, since the authenticator finds its own.
      responses:
        '200':
          description: Options that are good for one answer within 5 minutes.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      options: {type: object, additionalProperties: {}, description: For `PublicKeyCredential.parseRequestOptionsFromJSON`.}
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '404': !ref responses/NoPasskeys
        '422': !ref responses/Invalid

  /api/auth/passkey/verify:
    post:
      operationId: signInByPasskey
      tags: [Sign-in]
      summary: Sign in with the passkey's answer
      description: The authenticator verifies its user, so this counts as both steps. The token is one of `mobile`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - {type: object, required: [credential], properties: {credential: !ref schemas/Assertion}}
                - !ref schemas/Device
            example: {credential: {id: from the authenticator, type: public-key}}
      responses:
        '200': !ref responses/SignedIn
        '401': !ref responses/WrongCredentials
        '404': !ref responses/NoPasskeys
        '422': !ref responses/Invalid

  /api/account/passkeys/options:
    post:
      operationId: startPasskey
      tags: [Factors]
      summary: Start making a passkey
      description: An account may have 20.
      security: [bearer: []]
      responses:
        '200':
          description: Options that are good for one answer within 5 minutes.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      options: {type: object, additionalProperties: {}, description: For `PublicKeyCredential.parseCreationOptionsFromJSON`.}
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
        '404': !ref responses/NoPasskeys
        '422': !ref responses/Invalid

  /api/account/passkeys:
    post:
      operationId: addPasskey
      tags: [Factors]
      summary: Add the passkey
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [credential]
              properties:
                credential:
                  type: object
                  additionalProperties: {}
                  description: What `navigator.credentials.create` gave, in WebAuthn's JSON form.
                name: {type: string, maxLength: 100}
                two_step:
                  type: boolean
                  description: >-
                    Switches two-step on and ends the other sessions, as confirming an app does. Without it the passkey is
                    one more way in, which a reset removes.
            example: {credential: {id: from the authenticator, type: public-key}, name: Galaxy A15}
      responses:
        '200':
          description: The passkey, with ten recovery codes if it has `two_step`.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !ref schemas/NewPasskey
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
        '404': !ref responses/NoPasskeys
        '422': !ref responses/Invalid

  /api/account/passkeys/{id}:
    delete:
      operationId: removePasskey
      tags: [Factors]
      summary: Remove a passkey
      description: Two-step goes off with the last factor that asked for it.
      security: [bearer: []]
      parameters:
        - {name: id, in: path, required: true, description: An `id` from the list of factors., schema: {type: string}}
      responses:
        '200': !ref responses/Done
        '401': !ref responses/Unauthenticated
        '404': !ref responses/NotFound

components:
  responses:
    NoPasskeys:
      description: 'Passkeys are off, since `MIFTAH_PUBLIC_URL` names no domain: `not_found`.'
      headers:
        X-Error-Code: {description: 'The cause, by its stable name.', required: true, schema: {type: string, enum: [not_found]}}
      content: {application/json: {schema: !ref schemas/Failure}}

  schemas:
    Assertion:
      type: object
      additionalProperties: {}
      description: What `navigator.credentials.get` gave for `/api/auth/passkey/options`, in WebAuthn's JSON form.
    Passkey: !exact
      properties: &passkey
        id: {type: string}
        name: {type: string, example: Galaxy A15}
        two_step: {type: boolean, description: Whether it keeps two-step on.}
        created_at: !ref schemas/Timestamp
        last_used_at: {type: string, format: date-time, nullable: true}
    NewPasskey: !exact
      required: [id, name, two_step, created_at, last_used_at]
      properties:
        <<: *passkey
        recovery_codes: !ref schemas/RecoveryCodes
