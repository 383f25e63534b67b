paths:
  /api/auth/id-token:
    post:
      operationId: signInByIdToken
      tags: [Sign-in]
      summary: Sign in with a native SDK's ID token
      description: >-
        For clients only, and for a provider whose `MIFTAH_…_CLIENT_IDS` is set. A token works once. It opens the account
        that it is linked to. Otherwise it is linked to the bearer's account, to that of its verified email, or to a new one,
        for which `full_name` and `locale` count and the reply has `is_new: true`. A guest whose Telegram number another
        account has gets 422. The token in the reply is one of `mobile`.
      security: [{}, bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - type: object
                  required: [provider, id_token]
                  properties:
                    provider: {type: string, enum: [google, apple, telegram]}
                    id_token: {type: string}
                    nonce: {type: string, description: The token holds it or its SHA-256 in hex. Only Telegram's may have none.}
                - !ref schemas/NewAccount
                - !ref schemas/WithSecondStep
                - !ref schemas/Device
            example: {provider: google, id_token: from the SDK, nonce: the one given to the SDK}
      responses:
        '200': !ref responses/SignedIn
        '401':
          description: 'The token is forged, expired, spent, for another app or for another nonce: `invalid_credentials`.'
          headers:
            X-Error-Code: &code {description: 'The cause, by its stable name.', required: true, schema: {type: string, enum: [invalid_credentials]}}
          content: &failure {application/json: {schema: !ref schemas/Failure}}
        '422': !ref responses/Invalid
        '503':
          description: The provider's keys cannot be fetched (`provider_unavailable`), or as on any route.
          headers:
            X-Error-Code: {<<: *code, schema: {enum: [provider_unavailable, server_busy, storage_unavailable]}}
            Retry-After: !ref headers/RetryAfter
          content: *failure
