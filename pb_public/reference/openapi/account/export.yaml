paths:
  /api/account/export:
    get:
      operationId: exportAccount
      tags: [Your data]
      summary: Download what is held on the account
      description: >-
        It needs a fresh session, and is audited. It leaves out secrets, hidden fields, a developer's own collections,
        and which admin did what.
      security: [bearer: []]
      responses:
        '200':
          description: The account's data. Each list starts with its oldest.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      exported_at: &time {type: string, format: date-time, nullable: true}
                      account: {type: object, additionalProperties: {nullable: true}, description: The fields of its `users` record.}
                      profiles: {type: array, items: {type: object, additionalProperties: {nullable: true}}, description: Its records in `customers` and `providers`.}
                      has_password: &flag {type: boolean}
                      totp: *flag
                      recovery_codes_left: {type: integer}
                      passkeys:
                        type: array
                        items: !exact
                          properties: {name: &text {type: string}, two_step: *flag, created_at: *time, last_used_at: *time}
                      links:
                        type: array
                        items: !exact
                          properties: {provider: *text, subject: *text, created_at: *time}
                      undo:
                        type: array
                        description: How it was reached before a change that a reset can still undo.
                        items: !exact
                          properties: {phone: *text, email: *text, username: *text, expires_at: *time}
                      sessions:
                        type: array
                        items: !exact
                          properties:
                            {api: *text, method: *text, factors: *text, device_type: *text, ip: *text, user_agent: *text,
                             created_at: *time, last_used_at: *time}
                      devices:
                        type: array
                        items: !exact
                          properties: {type: *text, agent: *text, active: *flag, created_at: *time, updated_at: *time}
                      uploads:
                        type: array
                        items: !exact
                          properties: {id: *text, url: *text, created_at: *time}
                      messages:
                        type: array
                        description: Its push notifications, and what went to its phone and its email since it proved them.
                        items: !exact
                          properties: {to: *text, channel: *text, kind: *text, state: *text, created_at: *time}
                      events:
                        type: array
                        description: Its audit trail.
                        items: !exact
                          properties: {action: *text, detail: *text, by_admin: *flag, api: *text, ip: *text, created_at: *time}
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
