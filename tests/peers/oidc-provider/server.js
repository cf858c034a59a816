// Unmodified oidc-provider with its own sign-in pages, and an API that takes its tokens.
// Usage: node server.js PORT
//
//   /api/me        says whose token it was given
//   /api/revoking  the same, but it revokes the first token that it sees
import { createServer } from 'node:http'
import Provider from 'oidc-provider'

const port = Number(process.argv[2])

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{
    client_id: 'terminal',
    application_type: 'native',
    token_endpoint_auth_method: 'none',
    redirect_uris: ['http://127.0.0.1/callback'],
    grant_types: ['authorization_code', 'refresh_token', 'urn:ietf:params:oauth:grant-type:device_code']
  }, {
    client_id: 'robot',
    client_secret: 'made up: +&%',
    redirect_uris: [],
    response_types: [],
    grant_types: ['client_credentials']
  }],
  features: { clientCredentials: { enabled: true }, deviceFlow: { enabled: true } },
  pkce: { required: () => true }
})
provider.on('grant.success', ctx => console.log(`granted ${ctx.oidc.params.grant_type}`))

let hasRevoked = false

async function api (request, response) {
  const value = request.headers.authorization?.replace(/^Bearer /, '')
  let token = await provider.AccessToken.find(value) ?? await provider.ClientCredentials.find(value)
  if (token && request.url === '/api/revoking' && !hasRevoked) {
    hasRevoked = true
    await token.destroy()
    token = undefined
  }
  if (!token) {
    return response.writeHead(401, { 'WWW-Authenticate': 'Bearer error="invalid_token"' }).end()
  }
  response.writeHead(200, { 'Content-Type': 'application/ld+json', Vary: 'Authorization' })
  response.end(JSON.stringify({
    '@context': { name: 'http://schema.org/name' },
    '@id': request.url,
    name: token.accountId ?? token.clientId
  }))
}

const oidc = provider.callback()
createServer((request, response) => (request.url.startsWith('/api/') ? api : oidc)(request, response))
  .listen(port, '127.0.0.1')
