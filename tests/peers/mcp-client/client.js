// Starts the command in its arguments as an MCP server, makes the tool calls that stdin lists
// as [{name, arguments}], and prints all that the client saw as JSON.

const fs = require('node:fs')
const { Client } = require('@modelcontextprotocol/sdk/client/index.js')
const { StdioClientTransport } = require('@modelcontextprotocol/sdk/client/stdio.js')

async function main () {
  const calls = JSON.parse(fs.readFileSync(0, 'utf8'))
  const [command, ...args] = process.argv.slice(2)
  const client = new Client({ name: 'peer', version: '1' })
  const protocolErrors = []
  client.onerror = error => protocolErrors.push(String(error))
  await client.connect(new StdioClientTransport({ command, args }))

  const { tools } = await client.listTools()
  const results = []
  for (const call of calls) {
    results.push(await client.callTool(call).catch(error => ({ refused: error.message })))
  }
  console.log(JSON.stringify({ server: client.getServerVersion(), tools, results, protocolErrors }))
  await client.close()
}

main().catch(error => {
  console.error(error)
  process.exit(1)
})
