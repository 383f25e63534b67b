paths:
  /api/profile:
    get:
      operationId: getProfile
      tags: [Profile]
      summary: Read the profile
      security: [bearer: []]
      responses: &profile
        '200': !ref responses/Profile
        '401': !ref responses/Unauthenticated
    put:
      operationId: updateProfile
      tags: [Profile]
      summary: Change the name or the picture
      description: An absent or empty field stays as it is, and a fetched profile can be sent back whole.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                full_name: !ref schemas/FullName
                avatar: {type: string, description: The `id` or `url` that `/api/media` gave for an image of the caller's own. A former avatar comes back only by its `id`.}
                remove_avatar: {type: boolean, description: 'Clears the picture, whatever `avatar` says.'}
            example: {full_name: لينا حداد}
      responses: &edited
        <<: *profile
        '422': !ref responses/Invalid

  /api/profile/password:
    get:
      operationId: getPasswordState
      tags: [Profile]
      summary: Ask whether the account has a password
      description: One that was made by a code, or by two sign-ups that disagreed, has none at first.
      security: [bearer: []]
      responses:
        '200':
          description: Whether a change needs the current password.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties: {is_set: {type: boolean}}
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated

  /api/profile/update-password:
    put:
      operationId: updatePassword
      tags: [Profile]
      summary: Change the password
      description: Ends the account's other sessions. Wrong current passwords are limited for each session.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [password]
              properties:
                current_password: {type: string, format: password, description: 'Required, unless the account has none yet.'}
                password: !ref schemas/NewPassword
            example: {current_password: jasmine-2026, password: orontes-2026}
      responses: &done
        <<: *edited
        '200': !ref responses/Done

  /api/profile/update/location:
    post:
      operationId: updateLocation
      tags: [Profile]
      summary: Store where the user is
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [lat, lng]
              properties:
                lat: {type: number, format: double, minimum: -90, maximum: 90}
                lng: {type: number, format: double, minimum: -180, maximum: 180}
            example: {lat: 33.5138, lng: 36.2765}
      responses: *edited

  /api/profile/language/switch/{locale}:
    post:
      operationId: switchLanguage
      tags: [Profile]
      summary: Choose the language of SMS and email
      security: [bearer: []]
      parameters:
        - {name: locale, in: path, required: true, schema: !ref schemas/Locale, example: ar}
      responses: *edited

  /api/profile/notification/switch:
    put:
      operationId: switchNotifications
      tags: [Profile]
      summary: Turn notifications off if on, and on if off
      security: [bearer: []]
      responses: *profile

  /api/profile/send/otp:
    post:
      operationId: startChange
      tags: [Profile]
      summary: Get a code at a new phone or email
      description: Also proves a phone or email that the account has but never proved.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema: !ref schemas/Change
            examples:
              email:
                value: {auth_type: email, auth: lina@example.com}
              phone:
                value: {auth_type: phone, auth: '0955678901', phone_code: SY}
      responses: *done

  /api/profile/update/auth:
    post:
      operationId: finishChange
      tags: [Profile]
      summary: Take the new phone or email with that code
      description: Without `phone_code`, a number is read in the country of the first step. The old phone or address is told, and sessions stay.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf: [!ref schemas/Change, !ref schemas/WithCode]
            examples:
              email:
                value: {auth_type: email, auth: lina@example.com, code: '123456'}
              phone:
                value: {auth_type: phone, auth: '0955678901', code: '123456'}
      responses: *edited

  /api/profile/delete/account:
    post:
      operationId: deleteAccount
      tags: [Profile]
      summary: Delete the account
      description: Ends its sessions, and frees its phone and email for a new sign-up. An admin can restore it until it is purged.
      security: [bearer: []]
      responses: *done
