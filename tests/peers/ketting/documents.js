// A boat yard in HAL and in Siren, by path.
const served = type => (body, headers) => ({ body, headers: { 'Content-Type': type, ...headers } })
const hal = served('application/hal+json')
const halForms = served('application/prs.hal-forms+json')
const siren = served('application/vnd.siren+json')
const self = href => [{ rel: ['self'], href }]

module.exports = {
  '/hal/': hal({
    _links: {
      self: { href: '/hal/' },
      curies: [{ name: 'yard', href: '/rels/{rel}', templated: true }],
      'yard:boats': { href: 'boats' },
      'yard:boat': { href: '/hal/boats/{id}', templated: true },
      'yard:crew': [{ href: '../crew/1', title: 'Ada' }, { href: '/crew/2?shift=late' }],
      'urn:yard:tides': { href: '/tides{?day}', templated: true }
    }
  }, { Link: '</help>; rel="help about"' }),

  '/hal/boats': hal({
    _links: { self: { href: '/hal/boats' }, next: { href: '?page=2' }, item: [{ href: '/hal/boats/1' }, { href: '/hal/boats/3' }] },
    _embedded: { item: [1, 2].map(id => ({ _links: { self: { href: `/hal/boats/${id}` } }, name: `Boat ${id}` })) }
  }, { Link: '</hal/boats?page=9>; rel=last' }),

  '/hal/boats/1': halForms({
    name: 'Tern',
    _links: { self: { href: '/hal/boats/1' }, berth: { href: '/hal/berths/4' } },
    _embedded: {
      berth: { _links: { self: { href: '/hal/berths/4' } }, _templates: { free: { method: 'DELETE' } } },
      owner: { _links: { self: { href: '/crew/1' } }, name: 'Ada' }
    },
    _templates: {
      default: {
        method: 'PUT',
        properties: [
          { name: 'id', readOnly: true },
          { name: 'name', required: true },
          { name: 'rig', options: { inline: ['sloop', { prompt: 'Ketch', value: 'ketch' }] } }
        ]
      },
      launch: {
        method: 'POST',
        target: '../launches',
        contentType: 'application/x-www-form-urlencoded',
        properties: [{ name: 'boat', type: 'hidden', value: '1' }, { name: 'day', type: 'date' }]
      }
    }
  }),

  '/siren/boats': siren({
    class: ['collection'],
    entities: [{ rel: ['item'], href: '/siren/boats/1' }, { rel: ['item'], properties: { name: 'Skua' }, links: self('boats/2') }],
    links: [...self('/siren/boats'), { rel: ['next'], href: '?page=2' }],
    actions: [{ name: 'find', href: '/siren/boats', fields: [{ name: 'q', type: 'search' }] }]
  }),

  '/siren/boats/1': siren({
    properties: { name: 'Tern' },
    entities: [
      { rel: ['urn:yard:berth', 'related'], href: '../berths/4' },
      { rel: ['owner'], properties: { name: 'Ada' }, links: self('/crew/1') }
    ],
    links: [...self('/siren/boats/1'), { rel: ['collection', 'up'], href: '/siren/boats' }],
    actions: [
      { name: 'launch', method: 'POST', href: '1/launches', fields: [{ name: 'key', type: 'hidden', value: 'k' }, { name: 'day', type: 'date' }] },
      { name: 'rename', method: 'PATCH', href: '/siren/boats/1', type: 'application/json', fields: [{ name: 'name' }] },
      { name: 'scrap', method: 'DELETE', href: '' }
    ]
  })
}
