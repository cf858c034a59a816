// Browses the garden that hydra-serve has on a port, by its links alone, and prints what it found.
import Environment from '@zazuko/env/Environment.js'
import parent from '@zazuko/env-node'
import create from 'alcaeus'

const env = new Environment(create(), { parent })
const name = env.namedNode('https://garden.example/terms#name')
const freeText = env.namedNode('http://www.w3.org/ns/hydra/core#freetextQuery')
const json = { 'content-type': 'application/ld+json' }

const load = async url => (await env.hydra.loadResource(url)).representation.root
const names = page => page.member.map(member => member.getString(name))
const operation = (resource, method) => resource.operations.find(each => each.method === method)
const linkOf = (resource, title) =>
  resource.getLinks().find(link => link.supportedProperty.title === title).resources[0].id.value

const entryPoint = await load(`http://127.0.0.1:${process.argv[2]}/`)
const gardeners = await load(linkOf(entryPoint, 'gardeners'))
const created = []
for (const each of ['Ines', 'Omar', 'Zoë']) {
  const answer = await operation(gardeners, 'POST').invoke(JSON.stringify({ name: each }), json)
  created.push(answer.representation.root.id.value)
}

const pages = []
for (let url = gardeners.id.value; url; ) {
  const page = await load(url)
  pages.push(names(page).sort())
  url = page.view[0].next?.id.value
}
const found = await load(gardeners.search.expand(env.clownface().blankNode().addOut(freeText, 'zoë')))

const addBed = operation(await load(linkOf(entryPoint, 'beds')), 'POST')
const added = await addBed.invoke(JSON.stringify({ name: 'North', keeper: created[1] }), json)
const bed = await load(added.representation.root.id.value)
const keeper = await load(linkOf(bed, 'keeper'))
const statuses = []
for (const resource of [keeper, bed, keeper]) {
  statuses.push((await operation(resource, 'DELETE').invoke()).response.xhr.status)
}

console.log(JSON.stringify({
  title: env.hydra.apiDocumentations[0].root.title,
  links: entryPoint.getLinks().map(link => link.supportedProperty.title).sort(),
  pages,
  found: names(found),
  required: addBed.expects[0].supportedProperty.filter(each => each.required).map(each => each.title),
  methods: bed.operations.map(each => each.method).sort(),
  keeper: keeper.getString(name),
  statuses,
}))
