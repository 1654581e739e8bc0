import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { createInterface } from 'node:readline';

/** An SMTP server on loopback that takes every message. */
export async function startMailServer() {
  /** Newest first. */
  const messages: { to: string; text: string }[] = [];
  const server = createServer((socket) => {
    let to = '';
    let lines: string[] | undefined;
    function answer(line: string) {
      if (lines && line !== '.') return void lines.push(line);
      // Quoted-printable may break a line anywhere.
      if (lines) messages.unshift({ to, text: lines.join('\n').replaceAll('=\n', '') });
      to = /^RCPT TO:<(.+)>/.exec(line)?.[1] ?? to;
      lines = line === 'DATA' ? [] : undefined;
      socket.write(lines ? '354 Go on\r\n' : line === 'QUIT' ? '221 Bye\r\n' : '250 OK\r\n');
    }
    createInterface({ input: socket, crlfDelay: Infinity })
      .on('line', answer)
      .on('error', () => socket.destroy());
    socket.write('220 Ready\r\n');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { port: (server.address() as AddressInfo).port, messages, stop: () => server.close() };
}
