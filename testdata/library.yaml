openapi: 3.0.3
info: {title: Library, version: "2"}
servers:
  - url: https://{branch}.library.test/api/{version}
    variables:
      branch: {default: main}
      version: {default: v2, enum: [v1, v2]}
paths:
  /books:
    get:
      parameters:
        - $ref: "#/components/parameters/Limit"
      responses:
        200:
          description: Some books.
          headers:
            X-Total: {required: true, schema: {type: integer}}
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Book"}}
    post:
      requestBody:
        required: true
        content: &book
          application/json:
            schema: {$ref: "#/components/schemas/Book"}
      responses:
        201: {description: Added., content: *book}
        4XX: {$ref: "#/components/responses/Problem"}
        default: {$ref: "#/components/responses/Problem"}
  /books/{id}:
    parameters: &id
      - {name: id, in: path, required: true, schema: {type: integer, minimum: 0, exclusiveMinimum: true}}
    get:
      responses:
        200: {description: The book., content: *book}
        304: {description: Unchanged.}
        404: {description: There is none.}
  /books/count:
    get:
      responses:
        200:
          description: Their number.
          content:
            application/json; charset=utf-8:
              schema: {type: object, required: [count]}
  /books/{id}/cover:
    parameters: *id
    get:
      responses:
        200:
          description: The picture.
          content:
            image/*:
              schema: {type: string, format: binary}
        302: {description: It is kept elsewhere.}
    put:
      requestBody:
        content:
          multipart/form-data:
            schema:
              type: object
              required: [file]
              properties:
                file: {type: string, format: binary}
                size: {type: object, properties: {width: {type: integer}}}
      responses:
        204: {description: Stored.}
  /loans:
    post:
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                book: {type: integer}
                days: {type: integer, enum: [7, 14]}
                tags: {type: array, items: {type: string}}
                reader: {type: object, required: [name], properties: {name: {type: string}}}
            encoding:
              reader: {style: deepObject, explode: true}
      responses:
        303: {description: Lent.}
components:
  parameters:
    Limit: {name: limit, in: query, schema: {type: integer, maximum: 100}}
  responses:
    Problem:
      description: It did not work.
      content:
        application/problem+json:
          schema: {type: object, required: [title]}
  schemas:
    Stored:
      type: object
      properties:
        id: {type: integer, readOnly: true}
    Book:
      allOf:
        - $ref: "#/components/schemas/Stored"
        - required: [id, title, kind, price]
          properties:
            title: {type: string}
            kind: {type: string}
            price: {type: number, writeOnly: true}
            author: {nullable: true, allOf: [{$ref: "#/components/schemas/Author"}]}
      oneOf:
        - $ref: "#/components/schemas/Paper"
        - $ref: "#/components/schemas/Audio"
      discriminator:
        propertyName: kind
        mapping: {paper: Paper, audio: "#/components/schemas/Audio"}
    Paper:
      allOf: [{$ref: "#/components/schemas/Book"}, {required: [pages]}]
    Audio:
      allOf: [{$ref: "#/components/schemas/Book"}, {required: [minutes]}]
    Author: {type: object, required: [name]}
