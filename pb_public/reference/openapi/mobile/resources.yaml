paths:
  /api/countries:
    get:
      operationId: listCountries
      tags: [Resources]
      summary: List the countries and their dial codes
      responses:
        '200':
          description: Syria first, and then every other country by its code.
          content:
            application/json:
              schema: !exact
                properties:
                  data: {type: array, items: !ref schemas/Country}
                  message: !ref schemas/Message
                  status: !ref schemas/Success

  /api/media:
    post:
      operationId: uploadImage
      tags: [Resources]
      summary: Upload an image for the profile
      description: The image is stored without its location and other metadata. An account may upload 50 images a day, and an address 500 MiB by default.
      security: [bearer: []]
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [file]
              properties:
                file:
                  type: string
                  format: binary
                  description: A JPEG, PNG, WebP or GIF, judged by its content, of at most 15 MiB and 120 million pixels.
      responses:
        '200':
          description: The stored image.
          content:
            application/json:
              schema: !exact
                properties:
                  data: !exact
                    properties:
                      id: {type: string, format: uuid, description: Give it as the profile's `avatar`.}
                      url: {type: string, format: uri}
                  message: !ref schemas/Message
                  status: !ref schemas/Success
        '401': !ref responses/Unauthenticated
        '422': !ref responses/Invalid

components:
  schemas:
    Country: !exact
      properties:
        id: {type: string, format: uuid, description: The same on every server.}
        name: {type: string, description: In the language of the request., example: Syria}
        name_ar: {type: string, example: سوريا}
        name_en: {type: string, example: Syria}
        code: {type: string, description: The two-letter ISO code., example: SY}
        phone_code: {type: string, description: The dial code., example: '963'}
