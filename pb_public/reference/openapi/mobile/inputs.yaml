components:
  schemas:
    Phone:
      type: string
      description: >-
        A mobile number, national or international. Spaces, dashes and Arabic-Indic or Persian digits are understood.
        One that starts with `+` or `00` names its own country, as does a mobile of 11 digits or more without `phone_code`.
    PhoneCode:
      type: string
      description: >-
        The number's country: its `id` from `/api/countries`, a dial code such as `963` or `+963`, or an ISO code such as
        `SY`. Syria if absent.
    Code: {type: string, description: 'The digits from the SMS or email. A code works once, and dies after 5 wrong guesses.'}
    NewPassword: {type: string, format: password, minLength: 8} # the server adds its maxLength
    FullName: {type: string, maxLength: 255}
    Locale: {type: string, enum: [ar, en], description: 'The language of the account''s SMS and email, `ar` for a new one unless given. An input such as `ar-SY` is read by its language.'}

    Target:
      type: object
      description: An admin is named by `email`. A client is named by `phone` or, with no `phone` in the body, by `email`.
      properties:
        phone: !ref schemas/Phone
        phone_code: !ref schemas/PhoneCode
        email: !ref schemas/Email
    WithCode:
      type: object
      required: [code]
      properties:
        code: !ref schemas/Code
    WithNewPassword:
      type: object
      required: [password]
      properties:
        password: !ref schemas/NewPassword
    NewAccount:
      type: object
      properties:
        full_name: !ref schemas/FullName
        name: {type: string, maxLength: 255, description: 'Stands for `full_name`, with `user_type: customer`.'}
        locale: !ref schemas/Locale
    WithSecondStep:
      type: object
      properties:
        mfa_code: !ref schemas/MfaCode
    Device:
      type: object
      properties: &device
        device_token:
          type: string
          maxLength: 4096
          description: >-
            The push token. It moves to whoever last signed in with it. With one of 32 characters or more, a sign-in
            replaces the account's earlier session on that device.
        type: {type: string, enum: [android, ios, huawei, web]}
        agent_token: {type: string, maxLength: 512, description: 'What to call the device. If absent, the header `agent_token`, or else `User-Agent`.'}
    PushDevice: {type: object, required: [device_token], properties: *device}
    Change:
      type: object
      required: [auth_type, auth]
      properties:
        auth_type: {type: string, enum: [phone, email]}
        auth: {type: string, description: The new phone number or email address.}
        phone_code: !ref schemas/PhoneCode

  requestBodies:
    Target:
      required: true
      content:
        application/json:
          schema: {allOf: [!ref schemas/Target, !ref schemas/WithChallenge]}
          example: {phone: '0944765432'}
