import { type Socket, createServer } from 'node:net';

import { listen } from '../support/http.ts';
import type { Mailbox } from './mailbox.ts';

/** Takes any message, without TLS or a password. Returns its port. */
export function smtpSink(mailbox: Mailbox): Promise<number> {
  return listen(createServer((socket) => converse(socket, mailbox)));
}

function converse(socket: Socket, mailbox: Mailbox): void {
  let [unread, recipient, inMessage] = ['', '', false];
  const terminator = () => (inMessage ? '\r\n.\r\n' : '\r\n');

  const answer = (text: string): string => {
    if (inMessage) {
      inMessage = false;
      try {
        // Quoted-printable may break a line anywhere.
        mailbox.deliver(recipient, text.replaceAll('=\r\n', ''));
        return '250 Taken';
      } catch {
        return '554 No code';
      }
    }
    recipient = /^RCPT TO:\s*<(.+?)>/i.exec(text)?.[1] ?? recipient;
    inMessage = /^DATA/i.test(text);
    if (inMessage) return '354 Go on';
    return /^QUIT/i.test(text) ? '221 Bye' : '250 OK';
  };

  socket.on('error', () => socket.destroy());
  socket.setEncoding('utf8').on('data', (chunk: string) => {
    unread += chunk;
    for (let end = unread.indexOf(terminator()); end >= 0; end = unread.indexOf(terminator())) {
      const text = unread.slice(0, end);
      unread = unread.slice(end + terminator().length);
      socket.write(`${answer(text)}\r\n`);
    }
  });
  socket.write('220 sink\r\n');
}
