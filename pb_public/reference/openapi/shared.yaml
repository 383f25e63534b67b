# What every document starts from.
#
# A document is this file, failures.yaml and the files of its folder, merged key by key at every depth, in the order of
# internal/web/reference/sources.go. Components that no path uses are dropped.
#
# To add routes, add a file to their API's folder. To add a document, make a folder with an api.yaml, named as the
# api.API whose routes it has: it starts from mobile's envelope and schemas, and is served while that API is on.
#
#   !ref schemas/User   $ref: '#/components/schemas/User'
#   !exact              an object with no other keys than its properties, all required unless it lists required
#   <<: *anchor         starts from the anchored object, and merges at every depth
#   x-every-…           is added to each description, operation, POST (but an upload) or response
#   x-failure           the body of an operation's failures, where that is not the API's Failure
#   x-bare: true        the operation does not pass through package api, and gets none of the x-every-… parts
#
# The tests of internal/web/reference hold real requests and replies to the documents. They fail if a route or an error
# code is missing, if a documented route is not served, or if a documented status or example was never met. So a new
# route needs a call in its API's walk function there, and a POST needs its 422, for a bad Idempotency-Key.
openapi: 3.0.3
info: {}
tags: []
paths: {}

x-every-description: |
  **On every route**

  - A body may be JSON, URL-encoded or multipart, up to 64 KiB. Unknown fields are ignored.
  - Text is trimmed, and an empty string counts as absent. Passwords are taken as they are.
  - Messages are English, or Arabic when `Accept-Language` prefers it. Branch on the `X-Error-Code` header, never on a message.
  - Every reply has an `X-Request-Id`. Send your own to have it used instead.

x-every-operation:
  responses:
    '400': !ref responses/BadRequest
    '403': !ref responses/Forbidden
    '413': !ref responses/TooLarge
    '429': !ref responses/TooManyRequests
    '500': !ref responses/ServerError
    '503': !ref responses/Unavailable

x-every-post:
  parameters: [!ref parameters/IdempotencyKey]

x-every-response:
  headers:
    X-Request-Id: !ref headers/RequestId

components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: The token that a sign-in gave.

  parameters:
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: >-
        A random value, such as a UUID, that you send again when a reply is lost. For 10 minutes the same key, path, bearer,
        user type and body get the first success again, and nothing is done twice. Another body under that key is
        `validation_failed`.
      schema: {type: string, maxLength: 255}

  headers:
    RequestId:
      description: Names the request in the server's log.
      required: true
      schema: {type: string, maxLength: 128}

  schemas:
    Nothing: {type: object, nullable: true, enum: [null], description: Always null., example: null}
    Message: {type: string, description: 'A sentence to show, in English or Arabic. It is empty where there is nothing to say.', example: What happened.}
    Success: {type: string, enum: [success]}
    Done: !exact
      properties: {data: !ref schemas/Nothing, message: !ref schemas/Message, status: !ref schemas/Success}
    Timestamp: {type: string, format: date-time, example: '2026-03-14T09:26:53.000000Z'}
    Email: {type: string, format: email, description: 'Compared without case, invisible marks or differences of Unicode form.'}
    MfaCode:
      type: string
      description: With two-step on, the authenticator app's code or a recovery code. Each works once.
    Number: {type: integer, format: int64, minimum: 1, description: The account's number. It is never reused., example: 7}
    NumberedToken:
      type: string
      pattern: '^\d+\|[A-Za-z0-9]+$'
      description: Send it as the bearer token. The part after the bar also works alone.
      example: 12|Zk3vQ8pLw1RtY6uHn0BcXs5JdMa9Ge2Vf7Ko4TiPq8NyWb1C
    FieldErrors:
      type: object
      description: The sentences about each input that broke a rule.
      minProperties: 1
      additionalProperties: {type: array, minItems: 1, items: {type: string}}
      example: {password: [The password field is required.]}
