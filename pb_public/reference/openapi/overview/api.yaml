info:
  title: Miftah overview for superusers
  description: |
    What the dashboard's Overview page reads. Only a superuser's token opens these routes, and they change nothing.
    Sentences are English, or Arabic when `Accept-Language` prefers it. No reply holds a code, a token or a password.

x-every-description: ''

tags:
  - {name: Overview, description: Failures have PocketBase's envelope.}

paths:
  /api/miftah/overview:
    get:
      operationId: getSummary
      tags: [Overview]
      summary: Read how the server is doing
      x-bare: true
      security: [bearer: []]
      parameters:
        - {name: days, in: query, description: 'How many UTC days to cover, today included.', schema: {type: integer, minimum: 1, maximum: 90, default: 30}}
      responses:
        '200':
          description: The totals of those days, and the state just now.
          content: {application/json: {schema: !ref schemas/Summary}}
        '400': &refusal
          description: A parameter is wrong, as the message says.
          content:
            application/json:
              schema: !exact
                properties:
                  data: {type: object, enum: [{}]}
                  message: {type: string}
                  status: {type: integer}
        '401': &guest {<<: *refusal, description: There is no live token.}
        '403': &member {<<: *refusal, description: The token is not a superuser's.}

  /api/miftah/overview/person:
    get:
      operationId: getStory
      tags: [Overview]
      summary: Read one person's story
      description: A phone or an address has a story even without an account.
      x-bare: true
      security: [bearer: []]
      parameters:
        - name: q
          in: query
          required: true
          description: A phone or an email in any spelling, or an account's username or UUID.
          schema: {type: string, maxLength: 320}
          example: '0944567890'
      responses:
        '200':
          description: Its lists have the newest first.
          content: {application/json: {schema: !ref schemas/Story}}
        '400': *refusal
        '401': *guest
        '403': *member

components:
  securitySchemes:
    bearer:
      description: The token that `/api/collections/_superusers/auth-with-password` gave.
