// Serves documents.js, and at /ketting/PATH what unmodified Ketting finds at /PATH.
// Usage: node server.js PORT
const { createServer } = require('http')
const { Client } = require('ketting')
const documents = require('./documents')

const port = Number(process.argv[2])
const origin = `http://127.0.0.1:${port}`

function describeAction (action) {
  return {
    name: action.name,
    method: action.method,
    target: action.uri,
    contentType: action.contentType,
    fields: action.fields.map(field => ({
      name: field.name,
      isFixed: field.type === 'hidden' || field.readOnly,
      required: field.required,
      choices: field.options && Object.keys(field.options)
    }))
  }
}

async function describe (path) {
  const state = await new Client(origin).go(path).get()
  const links = state.links.getAll().map(link => ({
    rel: link.rel,
    templated: link.templated === true,
    href: link.templated ? link.href : new URL(link.href, link.context).href
  }))
  const embeddedActions = state.getEmbedded().flatMap(inner => inner.actions())
  return {
    links,
    actions: state.actions().map(describeAction),
    embeddedActions: embeddedActions.map(describeAction)
  }
}

createServer(async (request, response) => {
  const answer = (status, headers, body) => response.writeHead(status, headers).end(JSON.stringify(body))
  if (request.url.startsWith('/ketting/')) {
    return answer(200, { 'Content-Type': 'application/json' }, await describe(request.url.slice('/ketting'.length)))
  }
  const document = documents[request.url]
  if (!document) return answer(404, {}, null)
  answer(200, document.headers, document.body)
}).listen(port, '127.0.0.1')
