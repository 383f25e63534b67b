paths:
  /api/password/forget:
    post:
      operationId: forgetPassword
      tags: [Password]
      summary: Get a reset code
      parameters: [!ref parameters/UserType]
      requestBody: !ref requestBodies/Target
      responses:
        '200': !ref responses/CodeSent
        '422': !ref responses/Invalid

  /api/password/verify:
    post:
      operationId: checkResetCode
      tags: [Password]
      summary: Check the reset code without spending it
      description: Optional, for apps that ask for the code and the new password on two screens. A wrong guess counts.
      parameters: [!ref parameters/UserType]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf: [!ref schemas/Target, !ref schemas/WithCode]
            example: {phone: '0944765432', code: '123456'}
      responses:
        '200': !ref responses/Done
        '422': !ref responses/Invalid

  /api/password/reset:
    post:
      operationId: resetPassword
      tags: [Password]
      summary: Set a new password with the code
      description: >-
        Ends every session of the account, and removes its devices and provider links. It also activates a pending account.
        Sign in afterwards.
      parameters: [!ref parameters/UserType]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf: [!ref schemas/Target, !ref schemas/WithCode, !ref schemas/WithNewPassword]
            example: {phone: '0944765432', code: '123456', password: jasmine-2026}
      responses:
        '200': !ref responses/Done
        '422': !ref responses/Invalid
