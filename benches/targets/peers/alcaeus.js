// Loads a collection with its documentation, and prints its members' IRIs as `show --json` does.
import Environment from '@zazuko/env/Environment.js'
import parent from '@zazuko/env-node'
import create from 'alcaeus'

const { hydra } = new Environment(create(), { parent })
const { representation } = await hydra.loadResource(process.argv[2])
if (hydra.apiDocumentations.length === 0) throw new Error('the documentation was not loaded')
console.log(JSON.stringify({ collection: { members: representation.root.member.map(member => member.id.value) } }))
