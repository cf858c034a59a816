openapi: 3.1.0
security: [{oauth: [read]}]
paths:
  /login:
    post:
      requestBody:
        content:
          application/json:
            schema: {required: [email, password], properties: {email: {type: string}, password: {type: string}}}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    key: {type: apiKey, in: header, name: X-Key}
    oidc: {type: openIdConnect, openIdConnectUrl: /.well-known/openid-configuration}
    oauth:
      type: oauth2
      flows:
        authorizationCode: {authorizationUrl: /authorize, tokenUrl: /token, scopes: {read: Read}}
        clientCredentials: {tokenUrl: /token, scopes: {}}
