info:
  title: Miftah for your other services
  description: |
    How a backend or a proxy learns who is calling, whichever APIs are on. No limit on requests holds them up.

tags:
  - {name: Callers, description: 'Verify a JWT yourself, or ask about a token of any API.'}

paths:
  /.well-known/jwks.json:
    get:
      operationId: listKeys
      tags: [Callers]
      summary: List the public keys
      description: The one that signs, the next, and those whose tokens still live. There are none unless `MIFTAH_JWT_ALG` is `ES256`.
      x-bare: true
      responses:
        '200':
          description: A JSON Web Key Set, to keep for five minutes.
          content:
            application/json:
              schema: !exact
                properties:
                  keys:
                    type: array
                    items: !exact
                      properties:
                        kid: {type: string}
                        kty: {type: string, enum: [EC]}
                        crv: {type: string, enum: [P-256]}
                        alg: {type: string, enum: [ES256]}
                        use: {type: string, enum: [sig]}
                        x: {type: string}
                        'y': {type: string}

  /api/introspect:
    post:
      operationId: introspect
      tags: [Callers]
      summary: Ask about a token
      description: RFC 7662. It sees a logout or a ban at once. A refresh token is never active.
      x-bare: true
      security: [service: []]
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema: &question
              type: object
              required: [token]
              properties:
                token: {type: string}
                token_type_hint: {type: string, nullable: true, description: Ignored.}
          application/json:
            schema: *question
            example: {token: the caller's bearer}
      responses:
        '200':
          description: 'Only `active: false`, unless the token would open a route now.'
          content:
            application/json:
              schema: !exact
                required: [active]
                properties:
                  active: {type: boolean}
                  token_type: {type: string, enum: [Bearer]}
                  iss: {type: string, description: '`MIFTAH_PUBLIC_URL`, or else `miftah`.'}
                  sub: {type: string, format: uuid}
                  aud: {type: string, description: '`MIFTAH_JWT_AUDIENCE`, if that is set.'}
                  iat: {type: integer, description: Only of a JWT.}
                  exp: {type: integer}
                  sid: {type: string, description: The session.}
                  amr: {type: array, items: {type: string, example: pwd}, description: What the sign-in showed.}
                  auth_time: {type: integer, description: When its holder last proved who they are.}
                  user_number: !ref schemas/Number
                  role: &role {type: string, enum: [user, customer, provider, admin]}
        '400': !ref responses/BadRequest
        '401': !ref responses/Unauthenticated

  /api/auth/check:
    get:
      operationId: check
      tags: [Callers]
      summary: Guard a page behind a proxy
      description: For nginx's `auth_request`, Caddy's `forward_auth` and Traefik's `forwardAuth`.
      x-bare: true
      security: [bearer: []]
      parameters:
        - {name: role, in: query, schema: {type: string}, description: 'Admits only these roles, with commas between. An unknown one admits nobody.'}
      responses:
        '200':
          description: The caller may pass. There is no body.
          headers:
            X-User-Id: {required: true, schema: {type: string, format: uuid}}
            X-User-Number: {required: true, schema: !ref schemas/Number}
            X-User-Role: {required: true, schema: *role}
        '401': !ref responses/Unauthenticated
        '403':
          description: The account is not usable or has another role, or the query cannot be read.
          content: {application/json: {schema: !ref schemas/Failure}}

components:
  securitySchemes:
    service: {type: http, scheme: bearer, description: '`MIFTAH_SERVICE_TOKEN`.'}
