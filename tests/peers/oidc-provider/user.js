// Plays the user at a web browser: fills in each of the provider's forms until none is left.
// Usage: node user.js URL NAME [CODE]. The name "nobody" cancels.
const [start, name, code] = process.argv.slice(2)
const cookies = new Map()

async function open (url, body) {
  if (url.hostname !== '127.0.0.1') throw new Error(`${url} is not on this computer`)
  const cookie = [...cookies].map(pair => pair.join('=')).join('; ')
  const response = await fetch(url, { method: body ? 'POST' : 'GET', body, headers: { cookie }, redirect: 'manual' })
  for (const line of response.headers.getSetCookie()) {
    cookies.set(...line.match(/^([^=]*)=([^;]*)/).slice(1))
  }
  const location = response.headers.get('location')
  if (location) return open(new URL(location, url))

  const page = await response.text()
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${page}`)
  const action = page.match(/<form[^>]* action="([^"]*)"/)?.[1]
  if (!action) return
  const cancel = page.match(/href="([^"]*\/abort)"/)?.[1]
  if (cancel && name === 'nobody') return open(new URL(cancel, url))

  const fields = new URLSearchParams({ login: name, password: 'any', user_code: code })
  for (const [, key, value] of page.matchAll(/type="hidden" name="([^"]*)" value="([^"]*)"/g)) {
    fields.set(key, value)
  }
  return open(new URL(action, url), fields)
}

await open(new URL(start))
