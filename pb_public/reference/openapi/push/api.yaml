info:
  title: Miftah push notifications
  description: |
    How your backend, or an admin, notifies an account's devices through Firebase Cloud Messaging. It needs
    `MIFTAH_FCM_CREDENTIALS_FILE`, and answers 404 without.

tags:
  - {name: Push, description: 'A push is stored, and sent in the background.'}

paths:
  /api/push:
    post:
      operationId: push
      tags: [Push]
      summary: Notify an account's devices
      description: >-
        Give at least one of `title`, `body` and `data`, and at most 4,096 bytes in all. `is_notify`, bans and logouts are
        checked now, and again when the message leaves.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [user]
              properties:
                user: {type: string, format: uuid}
                title: {type: string}
                body: {type: string}
                data:
                  type: object
                  description: >-
                    For the app. Numbers and booleans become strings. FCM reserves the keys `from`, `message_type`,
                    `google.…` and `gcm.…`.
                  additionalProperties: {type: string}
                important: {type: boolean, default: false, description: Send it even if the account's `is_notify` is off.}
            example:
              user: 0b8f6c1e-5a3d-4c7b-9e21-7d4f8a6b2c90
              title: Your order is ready
              body: Collect it today.
              data: {order: '7'}
      responses:
        '200':
          description: How many devices will get it, which may be none.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      devices: {type: integer, description: Those that will get it., example: 1}
                      skipped: {type: integer, description: Those that are signed in and will not., example: 0}
                      reason:
                        type: string
                        nullable: true
                        enum: [null, notifications_off, no_devices, huawei, banned, inactive]
                        description: Why some or all get nothing.
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
        '404': !ref responses/NotFound
        '422': !ref responses/Invalid

components:
  securitySchemes:
    bearer:
      description: "`MIFTAH_SERVICE_TOKEN`, or an admin's token."
