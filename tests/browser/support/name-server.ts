import { createSocket } from 'node:dgram';
import { once } from 'node:events';

const TYPES = { A: 1, TXT: 16 };
const HEADER_BYTES = 12;

/** A name server on loopback that knows only the records it is given. */
export async function startNameServer() {
  const records = new Map<string, Buffer>();
  const socket = createSocket('udp4').on('message', (query, client) => {
    const labels: string[] = [];
    let at = HEADER_BYTES;
    for (let length = query.readUInt8(at); length > 0; length = query.readUInt8((at += length + 1))) {
      labels.push(query.toString('ascii', at + 1, at + 1 + length));
    }
    const type = query.readUInt16BE(at + 1);
    const data = records.get(`${type} ${labels.join('.').toLowerCase()}`);
    // The query's id, then: an authoritative reply with one question, and one answer or none.
    const header = Buffer.from([...query.subarray(0, 2), 0x85, 0x80, 0, 1, 0, data ? 1 : 0, 0, 0, 0, 0]);
    // The question's name, its type, the internet class, and a life of one second.
    const answer = data ? [0xc0, HEADER_BYTES, 0, type, 0, 1, 0, 0, 0, 1, 0, data.length, ...data] : [];
    socket.send(
      [header, query.subarray(HEADER_BYTES, at + 5), Buffer.from(answer)],
      client.port,
      client.address,
    );
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');

  return {
    address: `127.0.0.1:${socket.address().port}`,
    pointHere: (name: string) => records.set(`${TYPES.A} ${name}`, Buffer.from([127, 0, 0, 1])),
    publish: (name: string, text: string) =>
      records.set(`${TYPES.TXT} ${name}`, Buffer.concat([Buffer.from([text.length]), Buffer.from(text)])),
    stop: () => socket.close(),
  };
}
