openapi: 3.0.3
servers:
  - url: "https://example.org/{base}"
    variables: {base: {default: ""}}
paths:
  /books/{id}:
    get: {}
  /books/{id}/publish:
    post:
      summary: Publish
      deprecated: true
      parameters:
        - {name: X-Reason, in: header, schema: &text {type: string, nullable: true}}
        - {name: when, in: query, required: true, schema: {type: string, format: date}}
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema:
              properties: {note: *text, other: {$ref: "other.yaml#/A"}}
      responses:
        204: {description: Published}
