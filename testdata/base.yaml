# Our shop
openapi: 3.0.3
x-first: 1
info: {title: Shop, version: "2", x-team: a}
servers:
  - url: http://a.test/v1
paths:
  x-paths: kept
  /orders/{number}:
    get:
      description: One order. # by hand
      parameters:
        - {name: number, in: path, required: true, schema: {type: string}}
      responses:
        200:
          description: It exists.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Order"}
components:
  schemas:
    Order:
      type: object
      x-table: orders
      properties:
        id: {type: integer, description: Its number.}
