paths:
  /api/profile/sessions:
    get:
      operationId: listSessions
      tags: [Devices]
      summary: List the sessions
      security: [bearer: []]
      responses:
        '200':
          description: The live sessions, the last used first. `last_used_at` is right to within five minutes.
          content:
            application/json:
              schema: !exact
                properties:
                  data: {type: array, items: !ref schemas/Session}
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
    delete:
      operationId: endOtherSessions
      tags: [Devices]
      summary: Sign out everywhere else
      security: [bearer: []]
      responses: &done
        '200': !ref responses/Done
        '401': !ref responses/Unauthenticated

  /api/profile/sessions/{id}:
    delete:
      operationId: endSession
      tags: [Devices]
      summary: End one session, even the current one
      security: [bearer: []]
      parameters:
        - {name: id, in: path, required: true, description: An `id` from the list of sessions., schema: {type: string}}
      responses:
        <<: *done
        '404': !ref responses/NotFound

  /api/profile/device:
    put:
      operationId: replaceDevice
      tags: [Devices]
      summary: Replace this session's push token
      description: An absent `type` or `agent_token` stays as it is.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema: !ref schemas/PushDevice
            example: {device_token: push-token-2, type: android, agent_token: Galaxy A15}
      responses:
        <<: *done
        '422': !ref responses/Invalid

components:
  schemas:
    Session: !exact
      properties:
        id: {type: string}
        current: {type: boolean, description: Whether it is the session of this request.}
        device: !exact
          properties:
            type: {type: string, nullable: true, enum: [android, ios, huawei, web, null]}
            agent: {type: string, nullable: true, example: Galaxy A15}
        ip: {type: string, nullable: true, description: The address at sign-in., example: 203.0.113.7}
        method: {type: string, description: How it began., enum: [password, code, sign_up, oauth2, passkey, impersonation, import]}
        created_at: !ref schemas/Timestamp
        last_used_at: !ref schemas/Timestamp
