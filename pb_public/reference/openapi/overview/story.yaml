components:
  schemas:
    Story: !exact
      required: [now, subject, findings, accounts, messages, trail]
      properties:
        now: &time {type: string, format: date-time}
        subject: {type: string, description: The phone or email in its stored spelling., example: '+963944567890'}
        operator: {type: string, example: MTN}
        findings:
          type: array
          description: The fate of the latest code, and what stands in the way of the next. The likeliest answer is first.
          items: !exact
            required: [code, tone, text]
            properties:
              code: {type: string, example: last_waiting}
              tone: &tone {type: string, enum: [good, neutral, warning, bad]}
              text: {type: string}
              advice: {type: string}
              error: {type: string, description: The provider's answer.}
              at: *time
              until: *time
        accounts:
          type: array
          description: At most five, the live ones first.
          items: !exact
            properties:
              id: {type: string, format: uuid}
              number: {type: integer}
              name: {type: string}
              phone: {type: string}
              phone_proven: {type: boolean}
              email: {type: string}
              email_proven: {type: boolean}
              username: {type: string}
              role: {type: string, description: In words.}
              state: {type: string, enum: [active, pending, disabled, banned, deleted]}
              locale: {type: string}
              created: *time
              factors: !exact
                properties:
                  password: {type: boolean}
                  two_step: {type: boolean}
                  totp: {type: boolean}
                  recovery_codes: {type: integer, description: How many are left.}
                  passkeys: {type: array, description: Their names., items: {type: string}}
                  providers: {type: array, items: {type: string, example: google}}
              devices:
                type: array
                description: The live sessions.
                items: !exact
                  properties:
                    type: {type: string, example: android}
                    agent: {type: string}
                    ip: {type: string}
                    method: {type: string, description: In words.}
                    push: {type: boolean, description: It has a push token that is on.}
                    created: *time
                    last_used: *time
        messages:
          type: array
          description: The latest 25 to each recipient, and the last day's requests for a code that sent nothing.
          items: !exact
            required: [at, to, channel, what, fate, tone, text, attempts]
            properties:
              at: *time
              to: {type: string}
              channel: {type: string, example: sms}
              what: {type: string}
              fate:
                type: string
                enum: [entered, resent, sent, delivered, console, waiting, failed, expired, dropped,
                  no_account, not_opened, barred, not_pending, test_number, destination_limit, only_reserve]
              tone: *tone
              text: {type: string}
              error: {type: string}
              entered: *time
              attempts:
                type: array
                description: The oldest first.
                items: !exact
                  required: [at, provider, text]
                  properties:
                    at: *time
                    provider: {type: string}
                    text: {type: string}
                    ref: {type: string, description: The provider's own id for the message.}
                    error: {type: string}
        trail:
          type: array
          description: The latest 100 entries of each account, and the last day's failed tries that named no account.
          items: !exact
            required: [at, action, tone, text, door, ip]
            properties:
              at: *time
              action: {type: string, example: sign_in}
              tone: *tone
              text: {type: string}
              by: {type: string, description: 'Who did it, unless it was the account itself or a guest.'}
              door: {type: string, example: mobile}
              ip: {type: string}
