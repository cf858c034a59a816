// The hub of the `mercure` package, and beside it a list of notes that publishes each write.
const { randomBytes } = require('node:crypto');
const express = require('express');
const { Server } = require('mercure');

const port = Number(process.argv[2]);
const origin = `http://127.0.0.1:${port}`;
const server = new Server({ jwtKey: randomBytes(32).toString('hex'), allowAnonymous: true });
const { app, hub } = server;
// Version 0.1.0 registers this listener unbound, and then fails every subscription.
hub.onSseConnection = hub.onSseConnection.bind(hub);

const context = ['http://www.w3.org/ns/hydra/context.jsonld', { text: 'http://schema.org/text' }];
const notes = new Map([['/notes/1', { '@id': '/notes/1', text: 'First' }]]);
let lastNumber = 1;

function answer(response, body) {
  response.set('Link', '</hub>; rel="mercure"').type('application/ld+json');
  response.send(JSON.stringify({ '@context': context, ...body }));
}

async function publish(update) {
  await hub.dispatchUpdate(origin + update['@id'], JSON.stringify(update), { allTargets: true });
}

async function store(path, request, response) {
  notes.set(path, { '@id': path, text: request.body.text });
  await publish(notes.get(path));
  answer(response, notes.get(path));
}

app.use(express.json({ type: '*/*' }));
app.get('/notes', (_, response) =>
  answer(response, { '@id': '/notes', '@type': 'Collection', member: [...notes.values()] }));
app.post('/notes', (request, response) => store(`/notes/${++lastNumber}`, request, response.status(201)));
app.get('/notes/:id', (request, response) =>
  notes.has(request.path) ? answer(response, notes.get(request.path)) : response.sendStatus(404));
app.put('/notes/:id', (request, response) => store(request.path, request, response));
app.delete('/notes/:id', async (request, response) => {
  notes.delete(request.path);
  await publish({ '@id': request.path });
  response.sendStatus(204);
});
app.post('/hang-up', (_, response) => {
  hub.subscribers.getList().forEach((subscriber) => subscriber.closeConnection());
  response.sendStatus(204);
});

hub.on('subscribe', ({ lastEventId }) => console.log(`subscribed after ${lastEventId}`));
hub.on('publish', (_, id) => console.log(`published ${id}`));
server.listen(port, '127.0.0.1');
