# The route that every API shares. Each says which shape is its responses/Profile.
paths:
  /api/user:
    get:
      operationId: getCaller
      tags: [Sign-in]
      summary: Read the caller's account, in the shape of the token's API
      description: >-
        The reply is shown for a token from this API; PocketBase's tokens get that of `basic`. Failures come in two shapes: a refused token gets the bare one
        unless it looks like a JWT.
      security: [bearer: []]
      x-failure:
        oneOf: [!ref schemas/MobileFailure, !ref schemas/BasicFailure]
      responses:
        '200': !ref responses/Profile
        '401': !ref responses/Unauthenticated
