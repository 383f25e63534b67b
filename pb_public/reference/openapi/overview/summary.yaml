components:
  schemas:
    Summary: !exact
      properties:
        now: &time {type: string, format: date-time}
        days:
          type: array
          description: The oldest first.
          items: !exact
            properties:
              day: {type: string, format: date}
              sign_ups_begun: {type: integer, description: 'Accounts created, each repeat of a sign-up included.'}
              sign_ups: {type: integer, description: Those that no longer wait for their code.}
              sign_ins: {type: integer}
              sign_ins_refused: {type: integer, description: As far as the audit trail has stored them.}
              codes_sent: {type: integer}
              codes_entered: {type: integer}
        codes:
          type: array
          items: !exact
            properties:
              provider: {type: string, example: syriatel}
              operator: {type: string, description: 'A Syrian operator, a dial code, or `email`.', example: MTN}
              sent: {type: integer, description: Accepted by the provider.}
              entered: {type: integer, description: Entered with no need of another message.}
              resent: {type: integer, description: Entered only after another message.}
              failed: {type: integer, description: 'Refused, lost or expired, with this provider the last one asked.'}
        sms: !exact
          properties:
            enforced: {type: boolean, description: False while `MIFTAH_RATE_LIMITS` is off.}
            renews: *time
            budgets:
              type: array
              description: The server's, and then each country's.
              items: !exact
                properties:
                  country: {type: string, description: 'An ISO code, `*` for the others, or empty for the whole server.'}
                  spent: {type: integer}
                  limit: {type: integer}
                  reserve: {type: integer, description: The part of the limit that is kept for proven numbers.}
        queues:
          type: array
          items: !exact
            required: [channel, waiting, failed, capped]
            properties:
              channel: {type: string, enum: [sms, email, webhook, push]}
              waiting: {type: integer}
              waiting_since: *time
              failed: {type: integer, description: In the last 24 hours.}
              capped: {type: boolean, description: 'A count stopped at 10,000.'}
              error: {type: string, description: The latest of them.}
        demoted:
          type: array
          description: The providers whose codes keep needing a resend.
          items: !exact
            properties:
              provider: {type: string}
              text: {type: string}
