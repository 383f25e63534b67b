paths:
  /api/challenge:
    get:
      operationId: getChallenge
      tags: [Sign-in]
      summary: Get a proof of work to solve
      description: >-
        An ALTCHA challenge, good for one code within 10 minutes. Send its solution as `altcha` to a route that sends a
        code. With `MIFTAH_CHALLENGE=on` guests must, or get 403 `challenge_required`. Either way it raises the limit of
        codes per address tenfold; a 429 for that limit alone has the header `X-Challenge-Helps`.
      responses:
        '200':
          description: The challenge, as ALTCHA's libraries take it.
          content:
            application/json:
              schema: !exact
                properties: {data: !ref schemas/Challenge, message: !ref schemas/Message, status: !ref schemas/Success}

components:
  schemas:
    Challenge: !exact
      properties:
        parameters: !exact
          properties:
            algorithm: {type: string, enum: [PBKDF2/SHA-256]}
            nonce: {type: string, description: 'In hex. The password is these bytes and a counter of 32 bits, big-endian.'}
            salt: {type: string, description: In hex.}
            cost: {type: integer, description: The rounds of PBKDF2., example: 1000}
            keyLength: {type: integer, description: In bytes., example: 32}
            keyPrefix: {type: string, description: 'Count up from 0 until the derived key, in hex, starts with this.'}
            keySignature: {type: string}
            expiresAt: {type: integer, description: In Unix seconds.}
        signature: {type: string}
    WithChallenge:
      type: object
      properties:
        altcha:
          type: string
          description: 'A solved `/api/challenge`: the JSON `{"challenge": DATA, "solution": {"counter": N, "derivedKey": HEX}}`, in base64.'
