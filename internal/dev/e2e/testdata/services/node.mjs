// Serves a page behind the manual's middleware, and opens it with each token on standard input.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createInterface } from 'node:readline'
import { miftah } from './snippet.mjs'

const server = createServer((req, res) => miftah(req, res, () => res.end(req.caller.sub))).listen(0, '127.0.0.1')
await once(server, 'listening')
for await (const token of createInterface({ input: process.stdin })) {
  const reply = await fetch(`http://127.0.0.1:${server.address().port}`, { headers: token ? { authorization: `Bearer ${token}` } : {} })
  console.log(reply.status, await reply.text())
}
process.exit()
