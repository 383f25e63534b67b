# Each API says which shape is its schemas/Failure.
components:
  responses:
    BadRequest:
      description: 'The body or the query cannot be read: `malformed_body`.'
      headers:
        X-Error-Code: &code {description: 'The cause, by its stable name.', required: true, schema: {type: string, enum: [malformed_body]}}
      content: &failure {application/json: {schema: !ref schemas/Failure}}
    Unauthenticated:
      description: The token is missing, unknown or ended (`unauthenticated`), or past its time (`token_expired`).
      headers:
        X-Error-Code: {<<: *code, schema: {enum: [unauthenticated, token_expired]}}
      content: *failure
    WrongCredentials:
      description: 'No account has this identifier and password: `invalid_credentials`.'
      headers:
        X-Error-Code: {<<: *code, schema: {enum: [invalid_credentials]}}
      content: *failure
    Forbidden:
      description: >-
        The caller may not do this (`forbidden`), the account is not usable (`account_pending`, `account_disabled`,
        `account_banned`), a proof of work is missing (`challenge_required`), or one of the operator's hooks refused (`rejected`).
        With `mfa_required`, a sign-in waits for its second step at `/api/auth/mfa`, or the account must first get a factor.
        With `reauth_required`, call `/api/account/reauth` and try again. The `account` document has those routes.
      headers:
        X-Error-Code:
          <<: *code
          schema: {enum: [forbidden, account_pending, account_disabled, account_banned, challenge_required, mfa_required, reauth_required, rejected]}
        X-MFA-Token:
          description: At a sign-in that gets `mfa_required`, the `mfa_token` of the body.
          schema: {type: string}
      content: *failure
    NotFound:
      description: 'Nothing that the caller may see has this id: `not_found`.'
      headers:
        X-Error-Code: {<<: *code, schema: {enum: [not_found]}}
      content: *failure
    TooLarge:
      description: 'The body is over 64 KiB, or an image over 15 MiB: `body_too_large`.'
      headers:
        X-Error-Code: {<<: *code, schema: {enum: [body_too_large]}}
      content: *failure
    Invalid:
      description: >-
        An input breaks a rule (`validation_failed`) or belongs to another account (`already_taken`). Where codes are
        used: the code is wrong or dead (`code_invalid`), or no SMS can reach the number (`phone_unreachable`).
      headers:
        X-Error-Code:
          <<: *code
          schema: {enum: [validation_failed, already_taken, code_invalid, phone_unreachable]}
      content: *failure
    TooManyRequests:
      description: >-
        Too many requests (`rate_limited`), wrong passwords (`too_many_logins`) or codes (`too_many_codes`), or the last
        code is too recent (`code_cooldown`).
      headers:
        X-Error-Code:
          <<: *code
          schema: {enum: [rate_limited, too_many_logins, too_many_codes, code_cooldown]}
        Retry-After: !ref headers/RetryAfter
      content: *failure
    ServerError:
      description: The server failed (`internal_error`), or could not make a customer's or provider's profile (`profile_failed`).
      headers:
        X-Error-Code: {<<: *code, schema: {enum: [internal_error, profile_failed]}}
      content: *failure
    Unavailable:
      description: Too many passwords wait to be hashed (`server_busy`), or the database cannot be used (`storage_unavailable`).
      headers:
        X-Error-Code: {<<: *code, schema: {enum: [server_busy, storage_unavailable]}}
        Retry-After: !ref headers/RetryAfter
      content: *failure
    Taken:
      description: 'Another account has the email or the username: `already_taken`.'
      headers:
        X-Error-Code: {<<: *code, schema: {enum: [already_taken]}}
      content: *failure
    LastSuperAdmin:
      description: 'No super admin who can sign in would be left: `last_super_admin`.'
      headers:
        X-Error-Code: {<<: *code, schema: {enum: [last_super_admin]}}
      content: *failure

  headers:
    RetryAfter:
      description: The seconds to wait before trying again.
      required: true
      schema: {type: integer, minimum: 1}

  # These shapes stand here because shared paths answer in more than one of them.
  schemas:
    MobileFailure: !exact
      required: [data, message, status]
      properties:
        data: !exact
          nullable: true
          description: Null, unless the account still waits for its code (`is_active`) or the sign-in for its second step.
          required: []
          minProperties: 1
          properties:
            is_active: {type: boolean, enum: [false]}
            <<: &demand
              mfa_token: !ref schemas/MfaToken
              mfa_enrol: !ref schemas/MfaEnrol
        message: {type: string, description: 'The cause, or the first of `errors`.'}
        status: {type: string, enum: [fail]}
        errors: !ref schemas/FieldErrors
      example: {data: null, message: What went wrong., status: fail}
    SyrianFailure: !exact
      required: [success, message]
      properties:
        success: {type: boolean, enum: [false]}
        message: !ref schemas/Message
        data: !ref schemas/Demand
        errors: !ref schemas/FieldErrors
      example: {success: false, message: What went wrong.}
    BasicFailure: !exact
      required: [message]
      properties:
        message: {type: string, description: 'The cause, or the first of `errors` with a count of the rest.'}
        errors: !ref schemas/FieldErrors
        <<: *demand
      example: {message: What went wrong.}
    Demand: !exact
      description: Only with `mfa_required`, at a sign-in.
      properties: *demand
    MfaToken: {type: string, description: 'Only with `mfa_required`. It lives 5 minutes, works once, and dies at a reset.'}
    MfaEnrol:
      type: boolean
      description: >-
        True if the account must have two-step and has none. The token is then a bearer, for 15 minutes, that can only
        list and add factors.
