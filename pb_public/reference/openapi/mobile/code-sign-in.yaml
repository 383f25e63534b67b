# Part of the mobile API while MIFTAH_CODE_SIGN_IN is on.
paths:
  /api/auth/code/send:
    post:
      operationId: sendSignInCode
      tags: [Sign-in]
      summary: Get a code to sign in without a password
      description: For clients only. The number need not have an account yet. A banned or disabled one gets this reply and no SMS.
      requestBody:
        required: true
        content:
          application/json:
            schema: {allOf: [!ref schemas/CodeSignIn, !ref schemas/WithChallenge]}
            example: {phone: '0933456789', locale: en}
      responses:
        '200': !ref responses/CodeSent
        '422': !ref responses/Invalid

  /api/auth/code/verify:
    post:
      operationId: signInByCode
      tags: [Sign-in]
      summary: Sign in with that code
      description: >-
        A number without an account gets one, with no password, and the reply has `is_new: true`. Only then do `full_name`
        and `locale` count. Someone whose account has the number but never proved it sends that account's `password` or
        bearer too, and the number is proven there. A wrong password is 401 and leaves the code alive.
      security: [{}, bearer: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - !ref schemas/CodeSignIn
                - !ref schemas/WithCode
                - {type: object, properties: {password: {type: string, format: password}}}
                - !ref schemas/WithSecondStep
                - !ref schemas/Device
            example: {phone: '0933456789', code: '123456', full_name: Omar Khalil}
      responses:
        '200': !ref responses/SignedIn
        '401': !ref responses/WrongCredentials
        '422': !ref responses/Invalid

components:
  schemas:
    CodeSignIn:
      allOf:
        - {type: object, required: [phone], properties: {phone: !ref schemas/Phone, phone_code: !ref schemas/PhoneCode}}
        - !ref schemas/NewAccount
