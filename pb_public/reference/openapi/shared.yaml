# What every document starts from. docs/reference/openapi.md says how the files are put together.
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

x-every-response:
  headers:
    X-Request-Id: !ref headers/RequestId

components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: The token that a sign-in gave.

  headers:
    RequestId:
      description: Names the request in the server's log.
      required: true
      schema: {type: string, maxLength: 128}

  schemas:
    Nothing: {type: object, nullable: true, enum: [null], description: Always null., example: null}
    Message: {type: string, description: 'A sentence to show, in English or Arabic. It is empty where there is nothing to say.', example: What happened.}
    Timestamp: {type: string, format: date-time, example: '2026-03-14T09:26:53.000000Z'}
    Email: {type: string, format: email, description: Compared without case.}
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
