// Times jsonld.js's expansion alone, once a line: the page is parsed and its context fetched beforehand.
import jsonld from 'jsonld'

const [url, runs] = process.argv.slice(2)
const get = async address => (await fetch(address)).json()
const page = await get(url)
const context = await get(new URL(page['@context'], url))
const documentLoader = async documentUrl => ({ documentUrl, document: context })

for (let run = 0; run < Number(runs); run++) {
  const start = performance.now()
  const [collection] = await jsonld.expand(page, { base: url, documentLoader })
  const seconds = (performance.now() - start) / 1000
  if (collection['http://www.w3.org/ns/hydra/core#member'].length !== page.member.length) throw new Error('members were lost')
  console.log(seconds)
}
