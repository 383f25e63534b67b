# The route that finishes a sign-in at any API. Each adds the status that its own login answers with.
paths:
  /api/auth/mfa:
    post:
      operationId: finishSignIn
      tags: [Sign-in]
      summary: Give the second step of a sign-in
      description: >-
        For a sign-in that got 403 `mfa_required`. Success is answered in the shape of the API at which it began, and
        failure in `mobile`'s. A wrong code leaves the token alive. An account gets 10 wrong ones an hour.
      x-failure: !ref schemas/MobileFailure
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [mfa_token, mfa_code]
              properties: {mfa_token: !ref schemas/MfaToken, mfa_code: !ref schemas/MfaCode}
            example: {mfa_token: the mfa_token of the 403, mfa_code: '492039'}
      responses:
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid
