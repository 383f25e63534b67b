paths:
  /api/v1/users:
    get:
      operationId: listUsers
      tags: [Users]
      summary: List and search the accounts
      description: The newest come first or, in a search, the most exact matches (by id, phone, email, username, name and surname).
      security: [bearer: []]
      parameters:
        - name: search
          in: query
          description: An id or legacy id, the start of a phone number, email or username, or any words of a name in any spelling.
          schema: {type: string, maxLength: 255}
        - {name: role, in: query, schema: !ref schemas/Role}
        - {name: status, in: query, schema: !ref schemas/Status}
        - {name: banned, in: query, description: Whether a ban is in force., schema: {type: boolean}}
        - {name: deleted, in: query, description: The deleted accounts instead of the others., schema: {type: boolean}}
        - {name: page, in: query, schema: {type: integer, minimum: 1, maximum: 100000, default: 1}}
        - {name: per_page, in: query, schema: {type: integer, minimum: 1, maximum: 100, default: 25}}
      responses:
        '200':
          description: One page of accounts.
          content:
            application/json:
              schema: !exact
                properties:
                  success: !ref schemas/Success
                  message: !ref schemas/Message
                  data: !exact
                    properties:
                      users: {type: array, items: !ref schemas/Account}
                      page: {type: integer, example: 1}
                      per_page: {type: integer, example: 25}
                      has_more: {type: boolean}
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid

  /api/v1/users/{id}:
    get: &on-user
      operationId: getUser
      tags: [Users]
      summary: Read an account, even a deleted one
      security: [bearer: []]
      parameters: [!ref parameters/UserId]
      responses:
        '200': !ref responses/Account
        '401': !ref responses/Unauthenticated
        '404': !ref responses/NotFound
    patch: &update
      <<: *on-user
      operationId: updateUser
      summary: Change an account
      description: >-
        Only the keys that are sent change, and null removes the name or an identifier. Only a super admin makes admins.
        A new password or `disabled` ends the account's sessions, and promotion to admin ends those that began without a
        password. A new phone or email is unproven, and the old one is told. A value that is sent back unchanged changes nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema: !ref schemas/AccountEdit
            example: {name: Hala M. Mansour, locale: en}
      responses: &may-be-refused
        '409': !ref responses/LastSuperAdmin
        '422': !ref responses/Invalid
    put:
      <<: *update
      operationId: putUser
      summary: The same as PATCH
    delete: &removal
      <<: *on-user
      operationId: deleteUser
      summary: Delete an account
      description: Ends its sessions and frees its email, username and number. It can be restored until it is purged.
      responses:
        '409': !ref responses/LastSuperAdmin

  /api/v1/users/{id}/restore:
    post:
      <<: *on-user
      operationId: restoreUser
      summary: Bring a deleted account back
      description: Refused with 422 if another account has taken its email, username or number since.
      responses:
        '422': !ref responses/Invalid

  /api/v1/users/{id}/ban:
    post:
      <<: *on-user
      operationId: banUser
      summary: Ban an account, for good or for a time
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                until: {type: string, description: 'A future date or time, best as RFC 3339. It is UTC unless it has a zone. Without it the ban does not lapse.'}
            example: {until: '2099-01-01T00:00:00Z'}
      responses: *may-be-refused

  /api/v1/users/{id}/unban:
    post:
      <<: *on-user
      operationId: unbanUser
      summary: Lift a ban
      description: The old sessions work again, unless you end them.
      responses:
        '422': !ref responses/Invalid

  /api/v1/users/{id}/sessions:
    delete:
      <<: *on-user
      operationId: endUserSessions
      summary: Sign an account out everywhere

  /api/v1/users/{id}/factors:
    delete:
      <<: *on-user
      operationId: resetFactors
      summary: Remove an account's passkeys, authenticator app and recovery codes
      description: For an owner who has lost them. It needs a super admin on a fresh session, and the account is told.

  /api/v1/users/{id}/release-phone:
    post:
      <<: *removal
      operationId: releasePhone
      summary: Take the number off an account
      description: For a number that has a new owner, who can then sign up with it. Nothing is sent to it, and codes under way die. Sessions stay, so end them too if the new owner may have got in.
      responses: *may-be-refused

components:
  parameters:
    UserId: {name: id, in: path, required: true, schema: !ref schemas/Number}

  responses:
    Account:
      description: The account as it now stands.
      content:
        application/json:
          schema: !exact
            properties:
              success: !ref schemas/Success
              message: !ref schemas/Message
              data: !exact
                properties: {user: !ref schemas/Account}

  schemas:
    AccountEdit:
      type: object
      description: The account must keep an email, a username or a number.
      properties:
        name: {type: string, nullable: true, maxLength: 255}
        email: {type: string, format: email, nullable: true}
        username: {type: string, nullable: true, maxLength: 255}
        whatsapp: {type: string, nullable: true, description: 'A + and 8 to 15 digits, once spaces and marks are dropped.'}
        password: !ref schemas/NewPassword
        password_confirmation: {type: string, format: password, description: Required with `password`.}
        current_password: {type: string, format: password, description: Required of admins who set their own.}
        role: !ref schemas/Role
        is_super: {type: boolean, description: Only for an admin.}
        status: {type: string, enum: [active, disabled, pending], description: '`pending` only for an account that is so already.'}
        locale: !ref schemas/Locale
