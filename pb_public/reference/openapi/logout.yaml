# The route that every API but v1 shares. The token decides the shape of its replies.
paths:
  /api/logout:
    post:
      operationId: logout
      tags: [Sign-in]
      summary: Sign out
      description: >-
        A token from the `basic` API ends every session of its account, and gets a bare `message`; where that needs a
        fresh session and has none, it ends only its own. Any other ends only its own session, switches that device's push token off, and gets `{data, message, status}`,
        with `success` too if it is from `syrian`.
        An expired token gets 401, and its session stays. Failures come in the same two shapes: a refused token gets the bare one unless it looks like a JWT.
      security: [bearer: []]
      x-failure:
        oneOf: [!ref schemas/MobileFailure, !ref schemas/BasicFailure]
      responses:
        '200':
          description: Signed out.
          content:
            application/json:
              schema:
                oneOf: [!ref schemas/Done, !ref schemas/SyrianDone, !ref schemas/Revoked]
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid

components:
  schemas:
    SyrianDone: !exact
      properties:
        data: !ref schemas/Nothing
        message: !ref schemas/Message
        status: !ref schemas/Success
        success: {type: boolean, enum: [true]}
    Revoked: !exact
      properties:
        message: {type: string, example: Tokens Revoked}
