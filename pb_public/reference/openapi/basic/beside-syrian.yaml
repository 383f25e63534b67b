# Part of the basic API while syrian is on. A body that cannot be read names neither, so syrian answers it.
components:
  responses:
    BadRequest:
      content: &syrian {application/json: {schema: !ref schemas/SyrianFailure}}
    TooLarge:
      content: *syrian
